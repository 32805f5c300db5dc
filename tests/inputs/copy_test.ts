// Tracks that are copied come out as the same packets, at the same times.
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { assertStringIncludes, assertThrows } from "@std/assert";
import { CheckError, el, OptionError, type Pipeline, sink, src } from "../../mod.ts";
import { ffmpeg, ffprobe, picture, probe, writePng, writeTurned } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { noise, numbered, numbersIn, placeOf, range, samplesIn } from "./numbered.ts";
import { counting, make } from "./support.ts";

const H264 = "-c:v libx264 -preset veryfast -g 50 -sc_threshold 0 -b_strategy 0";
const COPY = { codec: "copy" } as const;
const STRICT = { strict: true };

async function film(path: string, flags = H264, seconds = 3): Promise<string> {
  const media = `${numbered(25, seconds)} ${noise(seconds)} ${flags}`;
  // From its encoder, a recent ffmpeg would mark a delay of AAC in MKV, which GStreamer ignores.
  if (!path.endsWith(".mkv") || !flags.includes("aac")) return await make(path, media);
  return await make(path, `-i ${await make(`${path}.ts`, media)} -c copy`);
}

/** A checksum of each packet of a file's video or sound. */
async function packets(path: string, kind: "v" | "a"): Promise<string[]> {
  const flags = `-select_streams ${kind}:0 -show_data_hash crc32 -show_entries packet=data_hash`;
  const found: { data_hash: string }[] = (await ffprobe(path, ...flags.split(" "))).packets;
  assert(found.length > 0, `${path} has no packets of that kind`);
  return found.map(({ data_hash }) => data_hash);
}

/** The times of a file's frames, and that of its first sample, in seconds from its first frame. */
async function timing(path: string) {
  const entries = ["-show_entries", "frame=media_type,best_effort_timestamp_time"];
  const all: Record<string, string>[] = (await ffprobe(path, ...entries)).frames;
  const [frames, [sound]] = ["video", "audio"].map((kind) =>
    all.filter(({ media_type }) => media_type === kind).map((it) => +it.best_effort_timestamp_time)
  );
  return { frames: frames.map((time) => time - frames[0]), sound: sound - frames[0] };
}

/** The output's frames are evenly spaced, and its sound is as late beside them as the input's. */
async function assertInSync(output: string, input: string, start = 0, slack = 0.002) {
  const [ours, theirs] = await Promise.all([timing(output), timing(input)]);
  ours.frames.forEach((time, index) => assertAlmostEquals(time, index / 25, 0.002));
  const [part, whole] = await Promise.all([samplesIn(output), samplesIn(input)]);
  const due = Math.round((start + ours.sound - theirs.sound) * 48000) + 12000;
  placeOf(part.subarray(12000), whole, due, slack * 48000);
}

const KINDS = [
  ["mp4", H264, "mkv mp4 mov"],
  ["mkv", H264, "mp4"],
  ["mkv", "-c:v libx265 -preset ultrafast -x265-params log-level=none -c:a flac", "mkv"],
  ["webm", "-c:v libvpx-vp9 -deadline realtime -c:a libopus", "webm mkv"],
  ["webm", "-c:v libvpx -c:a libvorbis", "webm"],
  ["mov", "-c:v mjpeg -c:a aac", "mov"],
  ["mp4", "-c:v mpeg4 -bf 2", "mkv mp4"],
];

for (const [type, flags, outputs] of KINDS) {
  Deno.test(`${/-c:v (\S+)/.exec(flags)![1]} in ${type} is copied to ${outputs}`, async () => {
    await using folder = await scratch();
    const sound = type === "mkv" && flags === H264 ? "-c:a aac" : "";
    const input = await film(folder(`in.${type}`), `${flags} ${sound}`);
    const paths = outputs.split(" ").map((type) => folder(`out.${type}`));
    const [first, ...others] = paths.map((path) => sink.file(path, COPY));
    await src.file(input).to(first, ...others).run(STRICT);
    for (const path of paths) {
      for (const kind of ["v", "a"] as const) {
        // A parser may put the stream's parameters before the first frame.
        const [ours, theirs] = [await packets(path, kind), await packets(input, kind)];
        assertEquals(ours.slice(1), theirs.slice(1), `${kind} of ${path}`);
      }
      const { frames, video } = await probe(path);
      assertEquals(frames, 75);
      if (type === "mp4" && !path.endsWith("mkv")) assertEquals(+video.start_time, 0);
      await assertInSync(path, input, 0, flags.includes("vorbis") ? 0.01 : 0.002);
    }
  });
}

Deno.test("a transport stream is copied to an MP4", async () => {
  await using folder = await scratch();
  const [input, output] = [await film(folder("a.ts"), `${H264} -c:a aac`), folder("a.mp4")];
  await src.file(input).to(sink.file(output, COPY)).run(STRICT);
  assertEquals(await numbersIn(output), range(0, 75));
  assertEquals((await samplesIn(output)).length, (await samplesIn(input)).length);
  await assertInSync(output, input);
});

Deno.test("sound that no step touches is copied beside encoded video, unless it is cut", async () => {
  await using folder = await scratch();
  const [input, output] = [await film(folder("a.mp4")), folder("out.mp4")];
  const own = await packets(input, "a");
  await src.file(input).text("a").to(sink.file(output)).run(STRICT);
  assertEquals(await packets(output, "a"), own);
  assertEquals(placeOf(await samplesIn(output), await samplesIn(input), 0), 0);
  await assertInSync(output, input);

  const changed: Pipeline[] = [
    src.file(input).volume(0.5).to(sink.file(output)),
    src.file(input).to(sink.file(output, { audioCodec: "aac" })),
    src.file(input, { start: "1010ms" }).to(sink.file(output)),
  ];
  for (const job of changed) {
    await job.run(STRICT);
    assert(!own.includes((await packets(output, "a"))[20]));
  }
});

Deno.test("a trim while copying starts at a keyframe, says so, and stays in sync", async () => {
  await using folder = await scratch();
  for (const [from, to] of [["mp4", "mp4"], ["mkv", "mp4"], ["ts", "mkv"]]) {
    const [input, output] = [
      await film(folder(`a.${from}`), `${H264} -c:a aac`, 9),
      folder(`out.${to}`),
    ];
    const { warnings } = await src.file(input, { start: "7s", end: "8s" })
      .to(sink.file(output, COPY)).run({ onWarning() {} });
    assertEquals(warnings.length, 1);
    assert(/starts at 0:06(\.02\d)?, not at 0:07/.test(warnings[0].message), warnings[0].message);
    const numbers = await numbersIn(output);
    // The last frames may need one that is shown after them.
    assert(numbers.length >= 49 && numbers.length <= 53, `${numbers}`);
    assertEquals(numbers, range(150, 150 + numbers.length));
    await assertInSync(output, input, 6);
  }
  // At a keyframe there is nothing to say, and sound that is encoded starts with it.
  const output = folder("out.mkv");
  await src.file(folder("a.mp4"), { start: "6s" })
    .to(sink.file(output, { ...COPY, audioCodec: "flac" })).run(STRICT);
  assertEquals(await numbersIn(output), range(150, 225));
  assertEquals(
    placeOf(await samplesIn(output), await samplesIn(folder("a.mp4")), 288_000),
    288_000,
  );
});

Deno.test("frames that an edit list hides are copied with a warning", async () => {
  await using folder = await scratch();
  const input = await make(folder("cut.mp4"), `-ss 1 -i ${await film(folder("a.mp4"))} -c copy`);
  const { warnings } = await src.file(input).to(sink.file(folder("out.mkv"), COPY)).run({
    onWarning() {},
  });
  assertStringIncludes(warnings[0].message, "it starts at -0:01, not at 0:00");
  assertEquals(await numbersIn(folder("out.mkv")), range(0, 75));
  await assertInSync(folder("out.mkv"), folder("a.mp4"));
});

Deno.test("copied video keeps its turn, beside a picture of it that is upright", async () => {
  await using folder = await scratch();
  const [plain, output] = [await film(folder("a.mp4"), H264, 1), folder("out.mp4")];
  for (const degrees of [90, 180, 270]) {
    const input = await writeTurned(folder("turned.mp4"), plain, degrees);
    await src.file(input).to(sink.file(output, COPY), sink.file(folder("a.png"))).run(STRICT);
    assertEquals((await picture(output, 9)).data, (await picture(input, 9)).data);
    assertEquals((await picture(folder("a.png"))).width, degrees === 180 ? 64 : 32);
  }
  const toMatroska = src.file(folder("turned.mp4")).to(sink.file(folder("a.mkv"), COPY));
  await assertRejects(() => toMatroska.check(), CheckError, "The video is stored turned");
});

Deno.test("copied video takes other sound, and an MP3 goes into an MP4 as it is", async () => {
  await using folder = await scratch();
  const [input, output] = [await film(folder("a.mp4")), folder("out.mp4")];
  const song = await make(folder("a.mp3"), `${noise(2)} -write_xing 0`);
  const clip = src.file(input);
  await clip.audio(song).to(sink.file(output, { ...COPY, audioCodec: "copy" })).run(STRICT);
  assertEquals(await packets(output, "a"), await packets(song, "a"));
  assertEquals((await packets(output, "v")).slice(1), (await packets(input, "v")).slice(1));
  await clip.volume(0.5).queue().mix(song).to(sink.file(output, COPY)).run(STRICT);
  assertEquals(await numbersIn(output), range(0, 75));
  assertAlmostEquals(+(await probe(output)).audio.duration, 3, 0.06);
});

Deno.test("audioCodec names what the sound is encoded to", async () => {
  await using folder = await scratch();
  const clip = src.file(await film(folder("a.mp4"), H264, 1));
  const kinds = [["mp4", "mp3"], ["mkv", "opus"], ["mkv", "flac"], ["mkv", "vorbis"]] as const;
  for (const [type, audioCodec] of kinds) {
    await clip.to(sink.file(folder(`out.${type}`), { ...COPY, audioCodec })).run(STRICT);
    assertEquals((await probe(folder(`out.${type}`))).audio.codec_name, audioCodec);
    assertAlmostEquals((await samplesIn(folder(`out.${type}`))).length, 48000, 2400);
  }
});

Deno.test("a copy that cannot be made is refused, with what forbids it", async () => {
  await using folder = await scratch();
  const path = await film(folder("a.mp4"), H264, 1);
  const [clip, output] = [src.file(path), folder("out.mp4")];
  const [video, sound] = [sink.file(output, COPY), sink.file(output, { audioCodec: "copy" })];
  const png = await writePng(folder("a.png"), 16, 16, () => [0, 0, 0]);
  await ffmpeg("-i", path, "-c:v", "libx264", folder("a.avi"));
  const refusals: [Pipeline, string][] = [
    [clip.queue().resize({ width: 32 }).text("a").to(video), "since .resize() needs it decoded"],
    [clip.pipe(el.videoflip()).to(video), "since el.videoflip needs it decoded"],
    [src.file(path, { loop: true }).to(sink.rtsp({ port: 0, ...COPY })), 'the option "loop"'],
    [src.image(png, { duration: "1s" }).to(video), "src.image gives none that is coded"],
    [clip.to(sink.file(folder("a.webm"), COPY)), "it is h264, and this output holds only vp9"],
    [src.file(folder("a.avi")).to(video), "does not say when each frame is shown"],
    [clip.fade({ in: "1s" }).to(sound), "since .fade() needs it decoded"],
    [clip.to(sink.file(folder("a.webm"), { audioCodec: "copy" })), "of opus or vorbis"],
    [clip.to(sink.file(output, { audioCodec: "vorbis" })), "cannot hold vorbis"],
  ];
  for (const [job, cause] of refusals) await assertRejects(() => job.check(), CheckError, cause);
  assertThrows(() => sink.file(output, { ...COPY, quality: 50 }), OptionError, "is for encoding");
});

Deno.test("a camera's coded video is asked for, and not decoded", () => {
  for (const [type, caps] of [["mkv", "image/jpeg"], ["mp4", "video/x-h264"]]) {
    const line = String(
      src.camera("/dev/video0", { width: 1280 }).to(sink.file(`a.${type}`, COPY)),
    );
    assertStringIncludes(line, `${caps},width=1280`);
    assert(!/decodebin|enc\b/.test(line), line);
  }
});

Deno.test("a copy keeps the length of a long last frame", async () => {
  await using files = await scratch();
  // Its frames come ever more slowly. The last is then made to last 4 s, with no edit list.
  const input = await make(
    files("in.mp4"),
    `${
      counting(25, 0.2)
    } -vf setpts=N*N*N*4/25/TB -fps_mode passthrough -bf 0 -video_track_timescale 25`,
  );
  const bytes = Deno.readFileSync(input);
  const view = new DataView(bytes.buffer);
  const box = (type: string) => new TextDecoder("latin1").decode(bytes).lastIndexOf(type);
  view.setUint32(box("stts") + 8 + 8 * view.getUint32(box("stts") + 8), 100);
  view.setUint32(box("mdhd") + 20, 256 + 100);
  view.setUint32(box("mvhd") + 20, (256 + 100) * 40);
  bytes.set(new TextEncoder().encode("free"), box("edts"));
  Deno.writeFileSync(input, bytes);
  const before = await probe(input);
  await src.file(input).to(sink.file(files("out.mp4"), COPY)).run(STRICT);
  const after = await probe(files("out.mp4"));
  assertEquals([before.frames, after.frames], [5, 5]);
  assertAlmostEquals(after.seconds, 4 * 4 ** 3 / 25 + 4, 0.05);
  for (const [from, to] of [["in.mp4", "a.mkv"], ["a.mkv", "b.mkv"], ["a.mkv", "b.mp4"]]) {
    await src.file(files(from)).to(sink.file(files(to), COPY)).run(STRICT);
    assertAlmostEquals((await probe(files(to))).seconds, after.seconds, 0.05, to);
  }
});

Deno.test("copied AAC is in step with encoded video, in MKV and in a split recording", async () => {
  await using folder = await scratch();
  const input = await film(folder("in.mp4"), H264, 1);
  const { outputs } = await src.file(input)
    .to(sink.file(folder("a.mkv")), sink.file(folder("b.mkv"), { segment: "1m" })).run(STRICT);
  assertEquals(await packets(outputs[0], "a"), await packets(input, "a"));
  for (const output of outputs) await assertInSync(output, input);
});
