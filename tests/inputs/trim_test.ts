// `start` and `end` cut to the frame and the sample. For other seeds, run with `-- SEED`.
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { CheckError, PipelineError, sink, src } from "../../mod.ts";
import { Folder } from "../image/support/launch.ts";
import { ffprobe, probe, writeTurned } from "../support/ffmpeg.ts";
import { isBefore } from "../support/gstreamer.ts";
import { ROOT, scratch, succeed } from "../support/system.ts";
import { noise, numbered, numberOf, numbersIn, placeOf, range, samplesIn } from "./numbered.ts";
import { decoded, make } from "./support.ts";

const SECONDS = 8;
const H264 = "-c:v libx264 -preset veryfast -g 30 -sc_threshold 0";
const OPEN_H264 = "-c:v libx264 -x264-params open-gop=1:keyint=24:b-adapt=0:scenecut=0";
const OPEN_H265 = "-c:v libx265 -preset ultrafast -x265-params keyint=24:b-adapt=0:log-level=none";

/** Each file's name, its frame rate if it has video, its sample rate, and how it is made. */
const KINDS: [name: string, fps: string | undefined, rate: number, flags: string][] = [
  ["a.mp4", "25", 44100, H264],
  ["open.mp4", "25", 48000, `${OPEN_H265} -c:a ac3`],
  ["ntsc.mov", "30000/1001", 48000, `${OPEN_H264} -c:a pcm_s16le`],
  ["a.mkv", "25", 44100, `${H264} -c:a flac`],
  ["refresh.mkv", "25", 48000, "-c:v libx264 -x264-params intra-refresh=1:keyint=24 -c:a flac"],
  ["a.webm", "30", 48000, "-c:v libvpx -g 45 -c:a libopus"],
  ["no_index.webm", "30", 48000, "-c:v libvpx -g 45 -c:a libopus -live 1"],
  ["a.ts", "25", 48000, `${OPEN_H264} -c:a aac`],
  ["a.avi", "25", 44100, "-c:v mpeg4 -q:v 2 -bf 2 -g 30 -c:a pcm_s16le"],
  ["a.ogv", "25", 44100, "-q:v 9 -g 30"],
  ["vbr.mp3", undefined, 44100, "-q:a 4 -write_xing 0"],
  ["a.m4a", undefined, 44100, ""],
  ["a.mka", undefined, 44100, "-c:a aac -avoid_negative_ts make_zero"],
  ["a.opus", undefined, 48000, ""],
  ["a.wav", undefined, 44100, ""],
  ["adpcm.wav", undefined, 44100, "-c:a adpcm_ima_wav"],
];

/** The times of a file's frames, in seconds from the start of its first track. */
async function timesIn(path: string): Promise<number[]> {
  const entries = ["-show_entries", "frame=media_type,best_effort_timestamp_time"];
  const frames: Record<string, string>[] = (await ffprobe(path, ...entries)).frames;
  const times = (kind: string) =>
    frames.filter(({ media_type }) => media_type === kind)
      .map((frame) => Number(frame.best_effort_timestamp_time));
  const zero = Math.min(times("video")[0], Math.max(times("audio")[0], 0));
  return times("video").map((time) => time - zero);
}

const nearest = (times: number[], time: number) =>
  times.reduce(
    (best, at, index) => Math.abs(at - time) < Math.abs(times[best] - time) ? index : best,
    0,
  );

KINDS.forEach(([name, fps, rate, flags], index) => {
  Deno.test(`a part of ${name} has its very frames and samples, under gst-launch`, async () => {
    using folder = new Folder();
    const media = `${fps ? numbered(fps, SECONDS) : ""} ${noise(SECONDS, rate)} ${flags}`;
    const path = await make(`${folder.path}/${name}`, media);
    const whole = await samplesIn(path);
    // ffmpeg has only the times of decoding for AVI.
    const times = name === "a.avi"
      ? range(0, 25 * SECONDS).map((n) => n / 25)
      : fps && await timesIn(path);
    // In fiftieths of a second, which are whole samples, and never halfway between two frames.
    const time = (min: number, max: number) =>
      fc.integer({ min: min * 50, max: max * 50 }).map((count) => count / 50).filter((at) =>
        !times || Math.abs(times[nearest(times, at)] - at) < 0.45 * times.at(-1)! / times.length
      );
    const seed = Number(Deno.args[0] ?? 0) * 100 + index;
    const parts = fc.tuple(time(0, 2), time(3, 4), time(4.5, 6), time(6.5, 7.5));
    const [[a, b, c, d]] = fc.sample(parts, { seed, numRuns: 1, unbiased: true });
    for (const [start, end] of [[a, b], [c, d]]) {
      const picture = "! videoconvert ! video/x-raw,format=I420 ! filesink location=video d.";
      await folder.output(
        `gst-launch-1.0 -q filesrc location=${name} ! mediadecodebin name=d
        start=${Math.round(start * 1e9)} end=${Math.round(end * 1e9)} ${
          fps ? picture : "gives=sound"
        }
        ! audioconvert ! audio/x-raw,format=F32LE ! queue ! filesink location=sound`,
      );
      const [what, first] = [`from ${start} to ${end} s`, Math.round(start * rate)];
      const samples = new Float32Array(folder.read("sound").buffer);
      assertEquals(placeOf(samples, whole, first), first, what);
      assertEquals(samples.length, Math.round(end * rate) - first, what);
      if (!times) continue;
      const [bytes, size] = [folder.read("video"), 64 * 32 * 1.5];
      const numbers = range(0, bytes.length / size)
        .map((frame) => numberOf(bytes[frame * size + 1040], bytes[frame * size + 1072]));
      assertEquals(numbers, range(nearest(times, start), nearest(times, end)), what);
    }
  });
});

const film = (path: string, flags = "") =>
  make(path, `${numbered(25, SECONDS)} ${noise(SECONDS)} ${H264} ${flags}`);

Deno.test("what comes before the start is not decoded", async () => {
  await using folder = await scratch();
  for (const name of ["a.mp4", "a.mkv", "a.ts"]) {
    const line = `filesrc location=${await film(folder(name))} ! mediadecodebin start=7000000000`;
    const env = { GST_PLUGIN_PATH: `${ROOT}/plugin/build`, GST_DEBUG: "videodecoder:6" };
    const args = `${line} ! video/x-raw ! fakesink`.split(" ");
    const { stderr } = await succeed("gst-launch-1.0", args, { env });
    // A few open the file, and the part's keyframe is the 150th of 200.
    const count = stderr.match(/chain PTS/g)!.length;
    assert(count >= 50 && count < 90, `${count} packets of ${name} were decoded`);
  }
});

Deno.test("a trimmed file has the part's length, progress and positions", async () => {
  await using folder = await scratch();
  const [input, output] = [await film(folder("a.mp4")), folder("out.mp4")];
  const part = src.file(input, { start: "5s", end: "0:07" });
  const durations = new Set();
  await part.to(sink.file(output)).run({
    strict: true,
    onProgress: ({ duration }) => durations.add(duration),
  });
  assertEquals([...durations], [2000]);
  assertEquals(await numbersIn(output), range(125, 175));
  const { video, audio } = await probe(output);
  assertEquals([+video.start_time, +video.duration], [0, 2]);
  assertAlmostEquals(+audio.duration, 2, 0.05);

  await using running = await part.to(sink.fake({ sync: true })).start();
  await running.pause();
  for (const [time, position] of [["1.6s", 1600], ["0s", 0], ["1s", 1000]] as const) {
    await running.seek(time);
    assertEquals(await running.position(), position);
  }
});

Deno.test("an edit list, a turn and an idle screen are trimmed as they are shown", async () => {
  await using folder = await scratch();
  const [whole, output] = [await film(folder("a.mp4")), folder("out.mkv")];
  const trim = (path: string, start: string, end?: string) =>
    src.file(path, { start, end }).to(sink.file(output)).run({ strict: true });

  await trim(await make(folder("edited.mp4"), `-ss 1 -i ${whole} -c copy`), "5s", "6s");
  assertEquals(await numbersIn(output), range(150, 175));

  await trim(await writeTurned(folder("turned.mp4"), whole, 90), "7s");
  const { video, frames } = await probe(output);
  assertEquals([video.width, video.height, frames], [32, 64, 25]);

  const few = "-vf select=lt(n\\,10)+between(n\\,150\\,154)+gt(n\\,190) -fps_mode passthrough";
  await trim(await film(folder("idle.mkv"), `${few} -an`), "5s", "7s");
  // The last frame is shown again, to give the file its length.
  assertEquals(await numbersIn(output), [9, ...range(150, 155), 154]);
  assertAlmostEquals((await decoded(output)).times[1], 1, 0.03);
  assertAlmostEquals((await probe(output)).seconds, 2, 0.06);
});

Deno.test("video with alpha is trimmed", { ignore: isBefore(20) }, async () => {
  await using folder = await scratch();
  const flags = "-c:v libvpx -g 30 -auto-alt-ref 0 -pix_fmt yuva420p";
  const input = await make(folder("a.webm"), `${numbered(25, SECONDS)} ${flags}`);
  assertEquals(Object.values((await probe(input)).video.tags).includes("1"), true, "It has alpha");
  await src.file(input, { start: "6s", end: "7s" }).to(sink.file(folder("a.mp4"))).run({
    strict: true,
  });
  assertEquals(await numbersIn(folder("a.mp4")), range(150, 175));
});

Deno.test("a part may lie after the end of one track", async () => {
  await using folder = await scratch();
  for (const [picture, sound, numbers] of [[1, 7, [24]], [7, 1, range(125, 150)]] as const) {
    for (const type of ["mp4", "mkv"]) {
      const input = await make(
        folder(`a.${type}`),
        `${numbered(25, picture)} ${noise(sound)} -c:a ${type === "mkv" ? "flac" : "aac"}`,
      );
      await src.file(input, { start: "5s", end: "6s" }).to(sink.file(folder("out.mp4"))).run({
        strict: true,
      });
      assertEquals(await numbersIn(folder("out.mp4")), [...numbers]);
    }
  }
});

Deno.test("a part that the media does not have is refused", async () => {
  await using folder = await scratch();
  const [mp4, ts, output] = [
    await film(folder("a.mp4")),
    await film(folder("a.ts")),
    folder("out.mp4"),
  ];
  const job = (path: string, start: string, end?: string) =>
    src.file(path, { start, end }).to(sink.file(output));
  await assertRejects(() => job(mp4, "1:05").check(), CheckError, "1:05, is past the end");
  await assertRejects(() => job(mp4, "2s", "2s").check(), CheckError, "is not after the start");
  await assertRejects(() => job(ts, "9s").run(), PipelineError, "0:09, is past the end");
  const camera = src.uri("rtsp://127.0.0.1:1/a", { start: "1s", audio: false }).to(sink.fake());
  await assertRejects(() => camera.check(), CheckError, "A live stream has no place to start");
  assertEquals(folder.list(), ["a.mp4", "a.ts"]);
});

Deno.test("a file that is cut off gives a warning only if the part is", async () => {
  await using folder = await scratch();
  const input = await film(folder("a.mp4"), "-movflags faststart");
  await Deno.truncate(input, Math.round((await Deno.stat(input)).size * 0.75));
  const warningsOf = async (end?: string) =>
    (await src.file(input, { start: "1s", end }).to(sink.file(folder("out.mp4")))
      .run({ onWarning() {} })).warnings.map(({ message }) => message);
  assertEquals(await warningsOf("3s"), []);
  for (const end of ["7.5s", undefined]) {
    assert(
      (await warningsOf(end)).some((message) => message.includes("is cut off: it declares 8 s")),
    );
  }
});
