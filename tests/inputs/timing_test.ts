// Every frame and sample of an input reaches the output, whatever its container says of them.
import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { CheckError, el, OptionError, PipelineError, sink, src } from "../../mod.ts";
import { ffmpeg, ffprobe, probe } from "../support/ffmpeg.ts";
import { isBefore } from "../support/gstreamer.ts";
import { scratch } from "../support/system.ts";
import { assertKept, counting, decoded, make, tone } from "./support.ts";

/** Overwrites the bytes that stand `offset` after the first `mark` in a file. */
function patch(path: string, mark: string, offset: number, write: (at: DataView) => void) {
  const bytes = Deno.readFileSync(path);
  const at = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("").indexOf(mark);
  assert(at >= 0, `${path} lacks the field`);
  write(new DataView(bytes.buffer, at + mark.length + offset));
  Deno.writeFileSync(path, bytes);
}

Deno.test("an MP4 that was trimmed without encoding keeps all that it shows", async () => {
  await using folder = await scratch();
  const whole = await make(
    folder("whole.mp4"),
    `${counting(25, 4)} ${tone(4)} -g 100 -sc_threshold 0`,
  );
  const input = await make(folder("cut.mp4"), `-ss 2 -i ${whole} -c copy`);
  assert(Number((await ffprobe(input, "-show_packets")).packets[0].pts_time) < -1);
  await assertKept(input);
});

Deno.test("a track much shorter than the other is kept, from a file or a server", async () => {
  await using folder = await scratch();
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => new Response(Deno.readFileSync(folder(new URL(url).pathname.slice(1)))),
  );
  await assertKept(await make(folder("a.mp4"), `${counting(5, 1)} ${tone(6)}`));
  const input = await make(folder("b.mp4"), `${counting(5, 6)} ${tone(1)} -movflags faststart`);
  await assertKept(input);
  await assertKept(input, src.uri(`http://127.0.0.1:${server.addr.port}/b.mp4`), "mkv");
});

Deno.test("a header's rate or length may be nonsense", async () => {
  await using folder = await scratch();
  const media = `${counting(25, 1)} ${tone(1)}`;
  const mp4 = await make(folder("a.mp4"), `${media} -bf 0 -use_editlist 0 -movflags faststart`);
  const right = await decoded(mp4);
  for (const box of ["mvhd", "mdhd"]) patch(mp4, box, 16, (at) => at.setUint32(0, 300));
  const inputs = [mp4];
  // The length of a frame in nanoseconds, and that of the file in milliseconds.
  for (const [frame, length] of [[11_111, 100], [4e9, 1e9]]) {
    const path = await make(folder(`${frame}.webm`), `${media} -c:v libvpx -write_crc32 0`);
    patch(path, "\x23\xe3\x83\x84", 0, (at) => at.setUint32(0, frame));
    patch(path, "\x44\x89\x88", 0, (at) => at.setFloat64(0, length));
    inputs.push(path);
  }
  for (const input of inputs) {
    await src.file(input).to(sink.file(folder("out.mp4"))).run({ onWarning() {} });
    const { video, audio, frames } = await probe(folder("out.mp4"));
    assertEquals(frames, right.times.length, input);
    for (const { duration } of [video, audio]) assertAlmostEquals(+duration, 1, 0.07, input);
  }
});

Deno.test("video whose size changes midway keeps its first size", async () => {
  await using folder = await scratch();
  for (const size of ["96x64", "192x128"]) {
    await make(folder(`${size}.ivf`), `${counting(25, 0.4, size)} -c:v libvpx`);
  }
  await Deno.writeTextFile(folder("list"), "file 96x64.ivf\nfile 192x128.ivf\n");
  const input = await make(folder("a.webm"), `-f concat -i ${folder("list")} -c copy`);
  assertEquals((await decoded(input)).sizes, ["96x64", "192x128"]);
  for (const type of ["mp4", "mkv"]) await assertKept(input, src.file(input), type);
});

Deno.test("a broadcast that goes on in other streams is read to its end", async () => {
  await using folder = await scratch();
  const parts = [];
  for (const part of [0, 1]) {
    const ids = `-mpegts_start_pid ${256 + 16 * part} -tables_version ${part}`;
    const flags = `${counting(25, 1)} ${tone(1)} -c:v libx264 ${ids} -output_ts_offset ${part}`;
    parts.push(await Deno.readFile(await make(folder(`${part}.ts`), flags)));
  }
  await Deno.writeFile(folder("a.ts"), await new Blob(parts).bytes());
  await src.file(folder("a.ts")).to(sink.file(folder("a.mp4"))).run();
  const { times, sound } = await decoded(folder("a.mp4"));
  assertEquals(times.length, 50);
  for (const end of [times[49], sound![1]]) assertAlmostEquals(end, 2, 0.2);
});

Deno.test("a browser's recording that declares alpha and has none is read", async () => {
  await using folder = await scratch();
  const flags = "-c:v libvpx -c:a libopus -metadata:s:v alpha_mode=1 -live 1";
  const input = await make(folder("a.webm"), `${counting(25, 1)} ${tone(1)} ${flags}`);
  assertEquals((await probe(input)).video.tags.ALPHA_MODE, "1");
  await assertKept(input);
});

/** Three audio tracks, each a second longer than the last, of which the second is the default. */
function dubbed(path: string) {
  const languages = ["eng", "fre", "ger"].map((code, at) =>
    `-metadata:s:a:${at} language=${code} -disposition:a:${at} ${at === 1 ? "default" : 0}`
  );
  return make(
    path,
    `${counting(5, 3)} ${tone(1)} ${tone(2)} ${tone(3)} -map 0 -map 1 -map 2 -map 3 -c:a aac
    ${languages.join(" ")}`,
  );
}

Deno.test("the default audio track is taken, or the one that audioTrack names", async () => {
  await using folder = await scratch();
  for (const [type, choices] of [["mkv", [1, "de"]], ["mp4", ["3", "ENG"]]] as const) {
    const input = await dubbed(folder(`a.${type}`));
    const taken = [];
    for (const audioTrack of [undefined, ...choices]) {
      await src.file(input, { audioTrack }).to(sink.file(folder("out.mp4"))).run();
      taken.push(Math.round((await probe(folder("out.mp4"))).audio.duration));
    }
    assertEquals(taken, type === "mkv" ? [2, 1, 3] : [2, 3, 1]);
  }
  // This is not looked into beforehand, so the decoder itself finds the language.
  const unseen = (audioTrack: string) =>
    src.uri(`file://${folder("a.mkv")}`, { audio: true, audioTrack })
      .to(sink.file(folder("out.mp4"))).run();
  await unseen("deu");
  assertEquals(Math.round((await probe(folder("out.mp4"))).audio.duration), 3);
  const list = "1 (en), 2 (fr), 3 (de)";
  await assertRejects(() => unseen("it"), PipelineError, list);
  for (const audioTrack of [4, "it"]) {
    const job = src.file(folder("a.mp4"), { audioTrack }).to(sink.file(folder("out.mp4")));
    await assertRejects(() => job.check(), CheckError, `Its audio tracks are ${list}.`);
  }
  for (const audioTrack of [0, 1.5, "French"]) {
    assertThrows(() => src.file("a.mp4", { audioTrack }), OptionError, "number, from 1");
  }
});

Deno.test("a new frame rate keeps the length, and the time at which each picture starts", async () => {
  await using folder = await scratch();
  const [slow, output] = [await make(folder("a.mkv"), counting(1, 3)), folder("out.mp4")];
  await ffmpeg("-i", slow, "-frames:v", "1", folder("a.png"));
  const jobs = [
    [src.test({ fps: 1, duration: "3s", width: 96, height: 64 }), 30],
    [src.test({ fps: 60, duration: "3s", width: 96, height: 64 }), 1],
    [src.image(folder("a.png"), { fps: 1, duration: "3s" }), 10],
    [src.from(el.videotestsrc({ numBuffers: 6 })).caps({ framerate: 2 }), 7],
    [src.file(slow), 10],
  ] as const;
  for (const [source, fps] of jobs) {
    await source.convert({ fps }).to(sink.file(output)).run();
    const { frames, seconds } = await probe(output);
    assertEquals([frames, seconds], [3 * fps, 3]);
  }
  const [{ levels }, before] = [await decoded(output), await decoded(slow)];
  levels.forEach((level, at) => assertAlmostEquals(level, before.levels[Math.floor(at / 10)], 6));
});

Deno.test("sound that starts before the picture but is stored after it is kept", async () => {
  await using folder = await scratch();
  const video = "-c:v libx264 -sc_threshold 0 -b_strategy 0 -fps_mode passthrough -c:a aac";
  const input = await make(
    folder("a.mkv"),
    `-itsoffset 0.09 ${counting(12, 1)} ${tone(1)} ${video}`,
  );
  const [first] = (await ffprobe(input, "-show_packets")).packets;
  assert(first.codec_type === "video" && first.pts > 0);
  await assertKept(input);
});

Deno.test("the first frame of an MP4 is shown, although its times fall between ticks", async () => {
  await using folder = await scratch();
  const flags = `${counting(60, 0.5)} ${tone(0.5, 32000)} -c:v wmv2 -q:v 3 -c:a wmav2`;
  await assertKept(await make(folder("a.wmv"), flags));
});

Deno.test("frames that are shown before they are decoded, by their stamps, stay in sync", async () => {
  await using folder = await scratch();
  const media = `${counting(12, 1)} ${tone(1)} -c:v libx264 -sc_threshold 0 -b_strategy 0`;
  const input = await make(
    folder("a.mp4"),
    `${media} -movflags negative_cts_offsets -use_editlist 0`,
  );
  patch(input, "ctts", 0, (at) => assertEquals(at.getUint8(0), 1, "Its offsets are signed"));
  await src.file(input).to(sink.file(folder("out.mp4"))).run({ strict: true });
  // ffmpeg is no judge of the input: it may delay the picture by the largest such offset.
  assertAlmostEquals((await decoded(folder("out.mp4"))).sound![0], 0.2, 0.05);
});

Deno.test("B-frames in AVI, which has only decoding times, come evenly", async () => {
  await using folder = await scratch();
  const input = await make(folder("a.avi"), `${counting(25, 1.2)} -c:v mpeg4 -q:v 3 -bf 2`);
  assertEquals((await probe(input)).video.has_b_frames, 1);
  await assertKept(input);
});

Deno.test("the first frame of Xvid in AVI, or of H.264 in ASF, lasts as long as the others", async () => {
  await using folder = await scratch();
  for (const [name, codec] of [["a.avi", "libxvid -q:v 3 -bf 2"], ["a.asf", "libx264"]]) {
    const input = await make(
      folder(name),
      `${counting(25, 1.2)} -c:v ${codec} -b_strategy 0 -sc_threshold 0`,
    );
    assert((await probe(input)).video.has_b_frames > 0);
    await src.file(input).to(sink.file(folder("out.mkv"))).run({ strict: true });
    const { times, levels } = await decoded(folder("out.mkv"));
    assert(times.length >= (await probe(input)).frames, name);
    times.forEach((time, index) => {
      assertAlmostEquals(time, index / 25, 0.002, `frame ${index} of ${name} is at ${time} s`);
      assertAlmostEquals(levels[index], (24 + index * 37 % 170) * 255 / 219, 8);
    });
  }
});

Deno.test("NUT is refused where GStreamer never reads it to its end", async () => {
  await using folder = await scratch();
  const input = await make(folder("a.nut"), `${counting(25, 1)} -c:v mpeg4`);
  const job = src.file(input).to(sink.file(folder("a.mp4")));
  if (isBefore(28)) await assertRejects(() => job.check(), CheckError, "it is NUT");
  else await assertKept(input);
});

Deno.test("each cut of Xvid with packed frames is as far into the video as its time says", async () => {
  await using folder = await scratch();
  const input = await make(
    folder("a.avi"),
    "-f lavfi -i color=s=64x64:r=25:d=3,geq=lum=16+N*3:cb=128:cr=128 -f lavfi -i sine=d=3 " +
      "-c:v libxvid -q:v 2 -bf 2 -g 12 -c:a mp3",
  );
  assert(new TextDecoder("latin1").decode(Deno.readFileSync(input)).match(/DivX\d+b\d+p/));
  const cut = async (start: string) => {
    await src.file(input, { start }).to(sink.file(folder("out.mkv"))).run();
    return (await decoded(folder("out.mkv"))).levels;
  };
  const early = await cut("200ms");
  for (const frames of [21, 47]) {
    const late = await cut(`${200 + 40 * frames}ms`);
    assertEquals(late.length, early.length - frames);
    late.forEach((level, index) => assertAlmostEquals(level, early[index + frames], 2));
  }
});
