import { assert, assertEquals, assertFalse, assertMatch, assertRejects } from "@std/assert";
import { CheckError, sink, src } from "../../mod.ts";
import { scratch } from "../support/system.ts";
import { freePort, PASSWORD } from "./support/cameras.ts";
import { make, readPitches, readVideo, tone, tunesOf } from "./support/media.ts";
import { type Programme, Station } from "./support/station.ts";
import { Watch } from "./support/watch.ts";

type Folder = (name: string) => string;

const COVER = { width: 320, height: 180, fps: 25 } as const;
const LIVE_COVER = src.color("blue", { ...COVER, live: true });
const FORMATS = {
  mp3: ["audio/mpeg", "-c:a libmp3lame -write_xing 0 -id3v2_version 0"],
  aac: ["audio/aacp", "-c:a aac"],
  ogg: ["application/ogg", "-c:a libvorbis -page_duration 100000"],
} as const;

async function song(
  folder: Folder,
  format: keyof typeof FORMATS,
  hertz: number,
  { seconds = 2, rate = 44100 } = {},
): Promise<Programme> {
  const [type, codec] = FORMATS[format];
  const path = folder(`${crypto.randomUUID()}.${format}`);
  await make(`${tone(hertz, rate)} -t ${seconds} ${codec}`, path);
  return { type, bytes: await Deno.readFile(path), seconds };
}

/** The pitches of a recording in turn, whose picture must go on for as long. */
async function tunesIn(path: string): Promise<number[]> {
  const [frames, pitches] = await Promise.all([readVideo(path), readPitches(path)]);
  // A stop may find either a moment ahead.
  const lengths = [frames.at(-1)!.time, pitches.length / 25];
  assert(Math.abs(lengths[0] - lengths[1]) < 2, `picture and sound last ${lengths} s`);
  return tunesOf(pitches);
}

/** The station is down at the start, plays, drops, returns changed, stalls and recovers. */
async function survives(folder: Folder, format: keyof typeof FORMATS): Promise<void> {
  const [first, second] = await Promise.all([
    song(folder, format, 500, { seconds: 30 }),
    song(folder, format, 1000, { seconds: 30, rate: 32000 }),
  ]);
  await using station = new Station();
  const path = folder(`${format}.mkv`);
  await using running = await LIVE_COVER.audio(`${station.uri}?token=${PASSWORD}`)
    .to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.warns(/^The radio is down and will be retried \(error: Could not/);
  station.turnOn({ ...first, burst: 1 });
  await watch.hears(true, 400);
  await station.turnOff();
  await watch.warns(/\(end of stream\)/);
  await watch.hears(false);
  station.turnOn({ ...second, burst: 1, status: "ICY 200 OK" });
  await watch.hears(true, 400);
  station.stalled = true;
  await watch.warns(/\(no sound\)/);
  await watch.hears(false, 200);
  station.stalled = false;
  await watch.hears(true, 1200);
  await running.stop();

  // A busy machine may add a gap.
  assertMatch((await tunesIn(path)).join(" "), /^0( 500 0)+( 1000 0)+ 1000/, String(watch));
  assertFalse(String(watch).includes(PASSWORD), String(watch));
}

/** Nothing but the station makes this chain live. */
async function playsChainedOgg(folder: Folder): Promise<void> {
  const songs = await Promise.all([
    song(folder, "ogg", 500, { seconds: 1 }),
    song(folder, "ogg", 1000, { seconds: 1, rate: 32000 }),
    song(folder, "ogg", 1500, { seconds: 30 }),
  ]);
  const bytes = await new Blob(songs.map(({ bytes }) => bytes.slice())).bytes();
  await using station = new Station();
  station.turnOn({ type: songs[0].type, bytes, seconds: 32, burst: 16 });
  const path = folder("chained.mkv");
  await using running = await src.color("blue", COVER).audio(station.uri)
    .to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.hears(true, 3500);
  await running.stop();
  assertEquals(await tunesIn(path), [0, 500, 1000, 1500]);
  assertFalse(String(watch).includes("is down"), String(watch));
}

/** The file is missing at first, so only its server's answer can tell that it is no radio. */
async function endsWithFile(folder: Folder, form: "length" | "chunks"): Promise<void> {
  const { bytes } = await song(folder, "mp3", 500);
  let isThere = false;
  const body = () => form === "length" ? bytes.slice() : ReadableStream.from([bytes]);
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => isThere ? new Response(body()) : new Response(null, { status: 404 }),
  );
  const uri = `http://127.0.0.1:${server.addr.port}/song.mp3`;
  const [late, live, whole] = ["late", "live", "whole"].map((name) =>
    folder(`${name}-${form}.mkv`)
  );
  await using running = await LIVE_COVER.audio(uri).to(sink.file(late)).start();
  await new Watch(running).warns(/Not Found/);
  isThere = true;
  await Promise.all([
    running.done,
    LIVE_COVER.audio(uri).to(sink.file(live)).run(),
    src.color("blue", COVER).audio(uri).to(sink.file(whole)).run(),
  ]);
  for (const path of [late, live, whole]) {
    const heard = (await readPitches(path)).filter((pitch) => pitch === 500).length;
    assert(Math.abs(heard - 50) <= 2, `${heard} in ${path}`);
  }
  assertEquals(await tunesIn(whole), [500]);
}

async function loopsList(folder: Folder): Promise<void> {
  const list = [folder("one.flac"), folder("two.mp3")];
  await Promise.all(list.map((path, index) => make(`${tone(500 + 500 * index)} -t 0.5`, path)));
  const path = folder("list.mkv");
  await using running = await LIVE_COVER.audio(list, { loop: true }).to(sink.file(path)).start();
  await new Watch(running).plays(3000);
  await running.stop();
  assertEquals((await tunesIn(path)).slice(0, 5), [500, 1000, 500, 1000, 500]);
}

Deno.test("music under a cover", async (t) => {
  await using folder = await scratch();
  // The recordings are mostly waiting, so they are made side by side.
  const cases = Object.entries({
    "a radio of MP3 reconnects": survives(folder, "mp3"),
    "a radio of AAC reconnects": survives(folder, "aac"),
    "a radio of Ogg reconnects": survives(folder, "ogg"),
    "Ogg goes on from song to song": playsChainedOgg(folder),
    "a file with a length ends": endsWithFile(folder, "length"),
    "a file in chunks ends": endsWithFile(folder, "chunks"),
    "a list loops": loopsList(folder),
  });
  await Promise.allSettled(cases.map(([, done]) => done));
  for (const [name, done] of cases) await t.step(name, () => done);
});

Deno.test("a chain that is not live does not wait for an address that is down", async () => {
  const job = src.color("blue").audio(`http://127.0.0.1:${freePort()}/a.mp3`).to(
    sink.file("a.mp4"),
  );
  const { message } = await assertRejects(() => job.check(), CheckError);
  assertMatch(message, /Cannot open .*\. Check the address\.$/);
});
