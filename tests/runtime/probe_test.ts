// `probe` and `gstpipe probe` say what ffprobe says of a file.
import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { OptionError, PipelineError, probe } from "../../mod.ts";
import { noise, numbered, samplesIn } from "../inputs/numbered.ts";
import { make } from "../inputs/support.ts";
import { ffprobe, writePng, writeTurned } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, spawn } from "../support/system.ts";

const dubbed = (path: string) =>
  make(
    path,
    `${numbered("30000/1001", 2)} ${noise(2)} ${noise(2, 22050)} -map 0 -map 1 -map 2
    -ac:a:0 2 -metadata:s:a:1 language=fra`,
  );

Deno.test("probe gives a video's length and tracks, at its upright size", async () => {
  await using folder = await scratch();
  const path = await dubbed(folder("a b.mp4"));
  const summary = await probe(path);
  assertAlmostEquals(summary.duration!, 2002, 2);
  assertEquals([summary.format, summary.tracks], ["mp4", [
    { kind: "video", codec: "h264", width: 64, height: 32, fps: 29.97 },
    { kind: "audio", codec: "aac", sampleRate: 48000, channels: 2 },
    { kind: "audio", codec: "aac", sampleRate: 22050, channels: 1, language: "fr" },
  ]]);
  assertEquals(await probe(new URL(`file://${path}`)), summary);
  const [turned] = (await probe(await writeTurned(folder("turned.mp4"), path, 90))).tracks;
  assertEquals([turned.width, turned.height, turned.rotation], [32, 64, 270]);
});

Deno.test("probe measures a length that no header gives", async () => {
  await using folder = await scratch();
  const recording = await make(folder("a.webm"), `${numbered(25, 3)} -c:v libvpx -live 1`);
  assertEquals((await ffprobe(recording, "-show_format")).format.duration, undefined);
  assertAlmostEquals((await probe(recording)).duration!, 3000, 1);
  const flags = "-g 25 -movflags frag_keyframe+empty_moov";
  const fragments = await make(folder("a.mp4"), `${numbered(25, 3)} ${flags}`);
  assertAlmostEquals((await probe(fragments)).duration!, 3000, 1);
  // Silence first makes a guess from the first frames' bit rate far too long.
  const sound = `${noise(3)} -af adelay=3000`;
  const files = [
    ["mp3", "mp3", "-q:a 2 -write_xing 0"],
    ["aac", "aac", ""],
    ["wav", "adpcm", "-c:a adpcm_ima_wav"],
    ["flac", "flac", ""],
  ];
  for (const [type, codec, flags] of files) {
    const path = await make(folder(`a.${type}`), `${sound} ${flags}`);
    const { format, duration, tracks } = await probe(path);
    assertEquals([format, tracks], [type, [{
      kind: "audio",
      codec,
      sampleRate: 48000,
      channels: 1,
    }]]);
    assertAlmostEquals(duration!, (await samplesIn(path)).length / 48, 45, type);
  }
});

Deno.test("probe gives a picture's size and no length", async () => {
  await using folder = await scratch();
  const png = await writePng(folder("a.png"), 40, 30, () => [9, 9, 9]);
  for (const [format, path] of [["png", png], ["jpeg", await make(folder("a.jpg"), `-i ${png}`)]]) {
    const tracks = [{ kind: "picture", codec: format, width: 40, height: 30 }] as const;
    assertEquals(await probe(path), { format, tracks });
  }
});

Deno.test("probe names what is wrong with a path", async () => {
  await using folder = await scratch();
  await Deno.writeTextFile(folder("a.mp4"), "Not a video at all.\n".repeat(9));
  await assertRejects(() => probe(folder("b.mp4")), PipelineError, "there is no such file");
  await assertRejects(() => probe(folder.path), PipelineError, "it is a folder");
  await assertRejects(() => probe(folder("a.mp4")), PipelineError, "as video or audio");
  await assertRejects(() => probe(""), OptionError, "must not be empty");
});

Deno.test("gstpipe probe prints for people, or JSON", async () => {
  await using folder = await scratch();
  const path = await dubbed(folder("a.mp4"));
  const run = (...args: string[]) =>
    spawn(DENO, [...denoRun(`${ROOT}/cli/main.ts`), "probe", ...args]).result;
  const [text, json, missing] = await Promise.all([
    run(path),
    run("--json", path),
    run(folder("b")),
  ]);
  assertEquals(text.stdout.trimEnd().split("\n").map((line) => line.trim().split(/  +/)), [
    ["format", "mp4"],
    ["length", "0:02.002"],
    ["video", "h264, 64x32, 29.97 fps"],
    ["audio 1", "aac, 48000 Hz, stereo"],
    ["audio 2", "aac, 22050 Hz, mono, fr"],
  ]);
  assertEquals(JSON.parse(json.stdout), await probe(path));
  assertEquals([missing.code > 0, missing.stdout], [true, ""]);
});
