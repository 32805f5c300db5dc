// A transport stream is timed by the stamps of its packets, whatever its clock says.
import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { CheckError, PipelineError, sink, src } from "../../mod.ts";
import { joined } from "../sound/support.ts";
import { ffprobe } from "../support/ffmpeg.ts";
import { isBefore } from "../support/gstreamer.ts";
import { scratch } from "../support/system.ts";
import { assertKept, counting, decoded, make, tone } from "./support.ts";

const CODECS = "-c:v libx264 -sc_threshold 0 -bf 5 -b_strategy 0 -fps_mode passthrough -c:a aac";

/** An older demuxer gives nothing of a stream with no clock, or nothing that can be decoded. */
const isOld = () => isBefore(20);

async function converted(input: string) {
  const { warnings } = await src.file(input).to(sink.file(`${input}.mp4`)).run({ onWarning() {} });
  return { said: warnings.map(({ message }) => message).join(), ...await decoded(`${input}.mp4`) };
}

Deno.test("a slow transport stream keeps its pace, from a file or a server", async () => {
  await using folder = await scratch();
  await assertKept(await make(folder("a.m2ts"), `${counting(1, 8)} ${CODECS}`));
  const input = await make(folder("a.ts"), `${counting(1 / 15, 60)} ${CODECS}`);
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(Deno.readFileSync(input)),
  );
  await assertKept(input, src.uri(`http://127.0.0.1:${server.addr.port}/a.ts`, { audio: false }));
});

Deno.test("sound that is due before the first picture, and stored after it, is kept", async () => {
  await using folder = await scratch();
  const input = await make(
    folder("a.ts"),
    `-itsoffset 0.5 ${counting(2, 2)} ${tone(2)} ${CODECS} -bf 3`,
  );
  const { packets } = await ffprobe(input, "-show_packets");
  const [video, sound] = ["video", "audio"]
    .map((kind) => packets.find((packet: { codec_type: string }) => packet.codec_type === kind));
  assert(sound.pts < video.pts && Number(sound.pos) > Number(video.pos));
  await assertKept(input);
  // The demuxer keeps the first of these two packets of sound until the second, at the end.
  const media = `-itsoffset 0.5 ${counting(10, 4)} ${tone(0.5, 32000)} ${CODECS}`;
  await assertKept(await make(folder("b.ts"), media));
});

Deno.test("a transport stream's clock may wrap, or be missing", async () => {
  await using folder = await scratch();
  const media = `${counting(12, 2)} ${tone(2)} ${CODECS}`;
  const wraps = await make(folder("a.ts"), `${media} -output_ts_offset ${2 ** 33 / 90000 - 2.4}`);
  assert((await ffprobe(wraps, "-show_packets")).packets[0].pts < 0);
  await assertKept(wraps);

  const bytes = await Deno.readFile(await make(folder("b.ts"), `${media} -c:a libopus -ar 48000`));
  let clocks = 0;
  for (let at = 0; at < bytes.length; at += 188) {
    if (!(bytes[at + 3] & 0x20 && bytes[at + 4] >= 7 && bytes[at + 5] & 0x10)) continue;
    bytes.fill(0xff, at + 6, at + 12)[at + 5] ^= 0x10;
    clocks++;
  }
  assert(clocks > 0);
  await Deno.writeFile(folder("b.ts"), bytes);
  if (isOld()) await assertRejects(() => converted(folder("b.ts")), CheckError);
  else await assertKept(folder("b.ts"));
});

Deno.test("joined recordings play in turn and in sync, and only a long pause is cut", async () => {
  await using folder = await scratch();
  const first = await make(folder("a.ts"), `${counting(10, 1)} ${tone(1)} ${CODECS}`);
  for (
    const [offset, start, warning] of [[0, 1, /^$/], [4, 4, /^$/], [
      61,
      1,
      /ahead by 60 s/,
    ]] as const
  ) {
    const flags = `${counting(10, 1)} ${tone(0.6)} ${CODECS} -output_ts_offset ${offset}`;
    const input = await joined(folder("both.ts"), first, await make(folder("b.ts"), flags));
    const { said, times, sound } = await converted(input);
    if (!isBefore(28)) {
      // That demuxer drops the packets at a join.
      assertMatch(said, /several recordings joined, and frames are missing/);
      continue;
    }
    assertMatch(said, warning);
    assertEquals(times.length, 20);
    assertAlmostEquals(times[10], start, 0.25);
    assertAlmostEquals(sound![1] - times[10], 0.6, 0.05);
  }
});

Deno.test("a seek in a transport stream lands where it is told", async () => {
  await using folder = await scratch();
  const input = await make(folder("a.ts"), `${counting(10, 8)} -c:v libx264 -g 10`);
  await using running = await src.file(input).to(sink.fake({ sync: true })).start();
  await running.pause();
  await running.seek("7.5s");
  assertAlmostEquals((await running.position())!, 7500, 1000);
  await running.play();
  assertEquals((await running.done).warnings, []);
});

Deno.test("sound that a transport stream lists as private data is warned of", async () => {
  await using folder = await scratch();
  const media = `${counting(10, 1)} ${tone(1)} ${CODECS}`;
  const input = await make(folder("a.m2ts"), media);
  const { streams } = await ffprobe(input, "-show_streams");
  assertEquals(streams[1].codec_tag, "0x0006");
  if (isOld()) await assertRejects(() => converted(input), PipelineError);
  else assertMatch((await converted(input)).said, /has sound that .* is left out/);
});
