// `segment` on `sink.file`: what the files hold.
import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { el, sink, src } from "../../mod.ts";
import { noise, numbered, numbersIn, range, samplesIn } from "../inputs/numbered.ts";
import { make } from "../inputs/support.ts";
import { ffmpeg, ffprobe, probe } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, succeed, until } from "../support/system.ts";
import { Child } from "./process.ts";
import { draw, news, rtspUrl, tone } from "./support.ts";

const SECOND = { segment: "1s" } as const;
const X264 = "-c:v libx264 -preset veryfast -sc_threshold 0 -b_strategy 0";

interface Packet {
  readonly pts_time: string;
  readonly flags: string;
  readonly size: string;
  readonly data_hash: string;
}

async function packetsIn(path: string, track: "v" | "a"): Promise<Packet[]> {
  const flags = "-show_data_hash md5 -show_entries packet=pts_time,flags,size,data_hash";
  return (await ffprobe(path, "-select_streams", track, ...flags.split(" "))).packets;
}

async function assertStartsAtZero(path: string): Promise<void> {
  const [{ pts_time, flags }] = await packetsIn(path, "v");
  assertEquals([Number(pts_time), flags[0]], [0, "K"], path);
}

const each = <T>(paths: readonly string[], read: (path: string) => Promise<T>) =>
  Promise.all(paths.map(read));

Deno.test("each container is split on time, and loses no frame and no sample", async () => {
  await using folder = await scratch();
  const film = await make(folder("film.mkv"), `${numbered(10, 2.5)} ${noise(2.5)} -c:a flac`);
  const types = ["mp4", "mov", "mkv", "webm"];
  const { outputs } = await src.file(film)
    .to(...types.map((type) => sink.file(folder(`a.${type}`), SECOND))).run({ strict: true });
  for (const type of types) {
    const paths = outputs.filter((path) => path.endsWith(type));
    assertEquals(await each(paths, numbersIn), [range(0, 10), range(10, 20), range(20, 25)]);
    await each(paths, assertStartsAtZero);
    // An encoder of AAC adds a packet before the sound, and fills up the last.
    const extra = (await each(paths, samplesIn)).reduce((sum, { length }) => sum + length, -120000);
    assert(extra >= 0 && extra <= 2048, `${type} has ${extra} samples more`);
  }
});

Deno.test("a copy is split at its own keyframes, with every packet, and stays in step", async () => {
  await using folder = await scratch();
  const film = await make(folder("film.mp4"), `${numbered(10, 4)} ${noise(4)} ${X264} -g 7`);
  assert((await probe(film)).video.has_b_frames > 0);
  const hashes = (packets: Packet[]) => packets.map(({ data_hash }) => data_hash);
  for (const type of ["mp4", "mkv"]) {
    const { outputs } = await src.file(film)
      .to(sink.file(folder(`a.${type}`), { ...SECOND, codec: "copy" })).run({ strict: true });
    const starts = [0, 14, 21, 35, 40];
    const expected = range(0, 4).map((index) => range(starts[index], starts[index + 1]));
    assertEquals(await each(outputs, numbersIn), expected);
    await each(outputs, assertStartsAtZero);
    const sounds = await each(outputs, (path) => packetsIn(path, "a"));
    // The first packet lies before time zero.
    assertEquals(hashes(sounds.flat()), hashes(await packetsIn(film, "a")).slice(1));
    for (const [index, [first]] of sounds.entries()) {
      const before = sounds.slice(0, index).flat().length * 1024 / 48000;
      assertAlmostEquals(Number(first.pts_time) + starts[index] / 10, before, 0.002, type);
    }
  }
});

Deno.test("sound alone is split too", async () => {
  await using folder = await scratch();
  const song = await make(folder("song.wav"), noise(2.5));
  const types = ["wav", "m4a", "mp3", "webm"];
  const { outputs } = await src.audio(song)
    .to(...types.map((type) => sink.file(folder(`a.${type}`), SECOND))).run({ strict: true });
  for (const type of types) {
    const parts = await each(outputs.filter((path) => path.endsWith(type)), samplesIn);
    const all = parts.flatMap((part) => [...part]);
    assertEquals(parts.length, 3);
    if (type === "wav") assertEquals(all, [...await samplesIn(song)]);
    else assert(all.length >= 120000 && all.length < 124000, `${type}: ${all.length}`);
  }
});

Deno.test("a still with sound, a fallback and a camera are split as they run", async () => {
  await using folder = await scratch();
  const size = { width: 64, height: 48, fps: 10 };
  await using still = await src.image(await draw(folder("a"), "testsrc=64x48"), size)
    .audio(await tone(folder("song.wav"), 120))
    .to(sink.file(folder("still.mp4"), SECOND)).start({ strict: true });
  await using fallback = await src.file(folder("absent.mkv")).fallback(src.color("navy"), size)
    .to(sink.file(folder("fallback.mkv"), SECOND)).start({ onWarning() {} });
  // Its encoder would make no second keyframe unless it were asked.
  const camera = await src.from(el.videotestsrc({ isLive: true, numBuffers: 20 })).caps(size)
    .to(sink.file(folder("camera.mp4"), { segment: "1500ms", keyframeInterval: "1m" })).run();
  const [stills, slates] = await Promise.all([still, fallback].map(async (running) => {
    await news(running, "segment-closed", 2);
    return (await running.stop()).outputs.slice(0, 2);
  }));

  assertEquals((await each(camera.outputs, probe)).map(({ frames }) => frames), [15, 5]);
  await each([...stills, ...slates], assertStartsAtZero);
  for (const path of stills) {
    const written = (await packetsIn(path, "v")).filter(({ flags }) => flags[0] !== "K");
    assert(written.every(({ size }) => Number(size) < 40), "it is encoded once");
    assert((await packetsIn(path, "a")).length > 0);
    const { stdout } = await ffmpeg("-i", path, "-an", "-f", "framemd5", "-");
    assertEquals(new Set(stdout.match(/\w{32}$/gm)).size, 1);
  }
});

Deno.test("sound that comes back after a long gap is recorded again, with a warning", async () => {
  await using folder = await scratch();
  const gap = "-af aselect=not(between(t\\,1\\,8.5))";
  const film = await make(
    folder("a.mkv"),
    `${numbered(5, 12)} ${noise(12)} ${gap} ${X264} -g 5 -c:a flac`,
  );
  const { outputs, warnings } = await src.file(film)
    .to(sink.file(folder("b.mkv"), { segment: "1h", codec: "copy" })).run({ onWarning() {} });
  assertEquals(await each(outputs, numbersIn), [range(0, 45), range(45, 60)]);
  assertAlmostEquals((await samplesIn(outputs[1])).length / 48000, 3, 0.1);
  assertMatch(warnings[0].message, /The sound came back/);
});

Deno.test("a change of size starts a file, and sound that ends early holds nothing up", async () => {
  await using folder = await scratch();
  const part = (width: number) =>
    src.from(el.videotestsrc({ numBuffers: 5 })).caps({ format: "I420", width, height: 32, fps: 5 })
      .pipe(el.x264enc({ tune: "zerolatency" }));
  const sizes = await src.merge([part(64), part(32)], { into: el.concat() })
    .to(sink.file(folder("a.mkv"), { segment: "1h" })).run({ strict: true });
  const videos = await each(sizes.outputs, probe);
  assertEquals(videos.map(({ video, frames }) => [video.width, frames]), [[64, 5], [32, 5]]);

  const film = await make(folder("film.mkv"), `${numbered(10, 3)} ${noise(0.5)} -c:a flac`);
  const { outputs } = await src.file(film).to(sink.file(folder("b.mkv"), SECOND)).run();
  assertEquals((await each(outputs, numbersIn)).flat(), range(0, 30));
});

Deno.test("kill -9 loses at most 2 s, however far apart the keyframes are", async () => {
  await using folder = await scratch();
  Deno.writeTextFileSync(
    folder("record.ts"),
    `import { sink, src } from "gstpipe";
    const options = { segment: "1h", keyframeInterval: "1m" };
    await src.color("black", { width: 64, height: 48 })
      .audio(${JSON.stringify(await tone(folder("song.wav"), 120))})
      .to(...["mp4", "mkv"].map((type) => sink.file(\`${folder.path}/out/a.\${type}\`, options)))
      .run({ onProgress: ({ position }) => console.log(String(position)) });`,
  );
  await using recorder = new Child([DENO, ...denoRun(folder("record.ts"))]);
  const played = () => Number(recorder.out.match(/([\d.]+)\n$/)?.[1] ?? 0) / 1000;
  await until(() => played() > 3.2 || recorder.exited);
  recorder.signal("SIGKILL");
  assertEquals((await recorder.done).signal, "SIGKILL", recorder.log);
  const names = [...Deno.readDirSync(folder("out"))].map(({ name }) => name);
  assertEquals(names.length, 2);
  for (const name of names) {
    const flags = "-v quiet -select_streams v -show_entries frame=pkt_size -of csv".split(" ");
    const { stdout } = await succeed("ffprobe", [...flags, folder(`out/${name}`)]);
    const kept = stdout.match(/^frame/gm)!.length / 25;
    assert(kept >= played() - 2, `${name} holds ${kept} s of ${played()} s`);
  }
});

Deno.test("examples/recorder.ts copies a camera", async () => {
  await using folder = await scratch();
  await using camera = await src.test({ width: 64, height: 48 }).to(sink.rtsp({ port: 0 })).start();
  const script = denoRun(`${ROOT}/examples/recorder.ts`);
  await using recorder = new Child([DENO, ...script, await rtspUrl(camera), folder("door.mp4")]);
  await until(() => recorder.out.endsWith("\n") || recorder.exited);
  recorder.signal("SIGINT");
  await recorder.done;
  assertMatch(folder.list().join(), /^door-\d{4}-\d\d-\d\dT\d\d-\d\d-\d\dZ\.mp4$/, recorder.log);
  assertEquals(recorder.out, `Recording to ${folder(folder.list()[0])}\n`);
  await assertStartsAtZero(folder(folder.list()[0]));
});
