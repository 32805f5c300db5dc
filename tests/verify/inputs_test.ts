// An input that is cut off or damaged is named, and a whole one never is.
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertMatch,
  assertNotMatch,
  assertRejects,
} from "@std/assert";
import { type Chain, PipelineError, sink, src, type Warning } from "../../mod.ts";
import { contentsOf } from "../../runtime/containers/mod.ts";
import { synthesize } from "../compiler/support.ts";
import { ffmpeg, ffmpegIsBefore, ffprobe, probe, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";

const SOUND = ["anoisesrc=d=6:r=48000:seed=1"];
const VIDEO = ["testsrc2=d=6:s=96x64", ...SOUND];
const FAST = ["-movflags", "faststart"];

/** Each file with its sources, ffmpeg's flags, and whether it declares a length. */
const KINDS: [string, string[], string[], boolean][] = [
  ["a.m4a", SOUND, FAST, true],
  ["a.mp3", SOUND, [], true],
  ["a.wav", SOUND, [], true],
  ["a.aiff", SOUND, [], true],
  ["a.flac", SOUND, [], true],
  ["a.opus", SOUND, [], false],
  ["a.mp4", VIDEO, FAST, true],
  ["a.mkv", VIDEO, [], true],
  ["live.mkv", VIDEO, ["-live", "1"], false],
  ["fragments.mp4", VIDEO, ["-movflags", "frag_keyframe+empty_moov", "-g", "25"], false],
  ["a.avi", VIDEO, [], true],
  ["a.flv", VIDEO, ["-ar", "44100"], true],
];

async function warningsOf(chain: Chain, output: string): Promise<string[]> {
  const told: Warning[] = [];
  const { warnings } = await chain.to(sink.file(output)).run({ onWarning: (it) => told.push(it) });
  assertEquals(warnings, told);
  return warnings.map(({ message }) => message);
}

for (const [name, sources, flags, declares] of KINDS) {
  Deno.test(`${name} gives a warning when it is cut off, and none when it is whole`, async () => {
    await using folder = await scratch();
    const [path, output] = [await synthesize(folder(name), sources, ...flags), folder("out.mkv")];
    const cover = src.image(await writePng(folder("a.png"), 16, 16, () => [0, 0, 0]));
    const chain = sources === SOUND ? cover.audio(path) : src.file(path);
    assertEquals(await warningsOf(chain, output), []);
    Deno.truncateSync(path, Math.round(Deno.statSync(path).size * 0.6));
    const message = (await warningsOf(chain, output)).at(-1)!;
    assert(message.startsWith(`"${path}" is cut off`), message);
    const read = Number(/([\d.]+) s could be read/.exec(message)?.[1]);
    assert(read > 2 && read < 4.5, message);
    // FLAC is copied up to the cut, and a recent ffmpeg complains of decoding that half packet.
    const seconds = name === "a.flac" && !await ffmpegIsBefore(8)
      ? Number((await ffprobe(output, "-show_format")).format.duration)
      : (await probe(output)).seconds;
    assertAlmostEquals(read, seconds, 0.25);
    // That of an AVI is worked out from its size in bytes.
    if (declares) assertMatch(message, /it declares (5\.[89]|6|6\.1) s/);
    // A fragment declares its own samples, and nothing of those after it.
    else assertNotMatch(message, name === "fragments.mp4" ? /declares [5-9]/ : /declares/);
  });
}

Deno.test("a whole file whose length is an estimate or nonsense, or that has a gap, gives no warning", async () => {
  await using folder = await scratch();
  const cover = src.image(await writePng(folder("a.png"), 16, 16, () => [0, 0, 0]));
  // Silence first makes an estimate from the first frames' bit rate far too long.
  const uneven = ["anoisesrc=d=6:seed=1,volume=0:enable='lt(t,3)'"];
  const { bytes } = await ffmpeg("-f", "lavfi", "-i", "sine=d=2", "-f", "wav", "-");
  Deno.writeFileSync(folder("piped.wav"), bytes);
  for (
    const path of [
      await synthesize(folder("a.mp3"), uneven, "-q:a", "2", "-write_xing", "0"),
      await synthesize(folder("a.aac"), uneven, "-q:a", "2"),
      folder("piped.wav"),
    ]
  ) assertEquals(await warningsOf(cover.audio(path), folder("out.mkv")), [], path);
  for (const name of ["gap.mka", "gap.m4a"]) {
    const path = await synthesize(
      folder(name),
      ["sine=d=3"],
      "-af",
      "asetpts=PTS+gt(T\\,1)/TB",
      "-c:a",
      "aac",
    );
    assertAlmostEquals((await probe(path)).seconds, 4, 0.1);
    assertEquals(await warningsOf(cover.audio(path), folder("out.mp4")), [], path);
  }
  const longSound = await synthesize(folder("a.mkv"), ["testsrc=d=1:s=64x48", "sine=d=5"]);
  assertEquals(await warningsOf(src.file(longSound, { audio: false }), folder("out.mkv")), []);
});

Deno.test("one frame that cannot be decoded is missed, and those before an open first group are not", async () => {
  await using folder = await scratch();
  const flags = [
    "-x264-params",
    "open-gop=1:keyint=24:min-keyint=24:bframes=3:b-adapt=0:scenecut=0",
  ];
  const whole = await synthesize(folder("whole.mkv"), ["testsrc2=d=3:s=96x64"], ...flags);
  await ffmpeg(
    "-i",
    whole,
    "-c",
    "copy",
    "-f",
    "segment",
    "-segment_time",
    "0.5",
    folder("%d.mkv"),
  );
  assert(contentsOf(folder("1.mkv")).tracks[0].leading! > 0);
  assertEquals(await warningsOf(src.file(folder("1.mkv")), folder("out.mkv")), []);
  const shown = await ffmpeg(
    "-i",
    folder("1.mkv"),
    ..."-fps_mode passthrough -f rawvideo -".split(" "),
  );
  const frames = src.file(folder("1.mkv")).convert({ format: "I420" }).frames();
  const read = await Array.fromAsync(frames, ({ data }) => data.slice());
  assert(shown.bytes.toHex() === read.map((frame) => frame.toHex()).join(""), "the frames differ");

  const path = await synthesize(
    folder("a.mov"),
    ["testsrc2=d=1:s=96x64"],
    "-c:v",
    "libx264",
    "-g",
    "1",
  );
  const { pos, size } = (await ffprobe(path, "-show_packets")).packets[12];
  Deno.writeFileSync(path, Deno.readFileSync(path).fill(0, +pos, +pos + +size));
  assertMatch(
    String(await warningsOf(src.file(path), folder("out.mkv"))),
    /1 of its 25 frames could not/,
  );
});

for (const name of ["a.mp4", "a.mkv"]) {
  Deno.test(`${name} with a hole in its middle is named as damaged`, async () => {
    await using folder = await scratch();
    const path = await synthesize(folder(name), VIDEO.slice(0, 1), "-g", "25", "-qp", "10");
    const bytes = Deno.readFileSync(path);
    Deno.writeFileSync(path, bytes.fill(0, bytes.length * 0.4, bytes.length * 0.43));
    const messages = await warningsOf(src.file(path), folder("out.mkv"));
    assertMatch(
      messages.at(-1) ?? "",
      /" is (cut off or )?damaged: it declares 6 s(,| and) [\d.]+ s could be read/,
    );
  });
}

Deno.test("a cut-off input fails a strict run, and is never replaced by its own result", async () => {
  await using folder = await scratch();
  const path = await synthesize(folder("a.mp4"), VIDEO, ...FAST);
  Deno.truncateSync(path, Deno.statSync(path).size >> 1);
  const stored = Deno.readFileSync(path);
  Deno.writeTextFileSync(folder("b.mp4"), "earlier");
  const strict = () => src.file(path).to(sink.file(folder("b.mp4"))).run({ strict: true });
  assertEquals((await assertRejects(strict, PipelineError, "is cut off")).kind, "warning");
  const { outputs } = await src.file(path).to(sink.file(path)).run({ onWarning() {} });
  assertEquals(outputs, [folder("a.partial.mp4")]);
  assertEquals([Deno.readFileSync(path), Deno.readTextFileSync(folder("b.mp4"))], [
    stored,
    "earlier",
  ]);
  // Its first frame is all there.
  assertEquals(await warningsOf(src.file(path), folder("a.png")), []);
});

Deno.test("sound that is cut off before its first sample is named as the cause", async () => {
  await using folder = await scratch();
  const sound = folder("a.m4a");
  await ffmpeg("-f", "lavfi", "-i", "sine=d=2", "-movflags", "faststart", sound);
  await Deno.truncate(
    sound,
    new TextDecoder("latin1").decode(Deno.readFileSync(sound)).indexOf("mdat") + 4,
  );
  const job = src.test({ width: 64, height: 48 }).audio(sound).to(sink.file(folder("a.mp4")));
  await assertRejects(() => job.run({ onWarning() {} }), PipelineError, 'a.m4a" is cut off');
});
