// Drawings come, change and go on their frames, as ffmpeg decodes them.
import {
  assert,
  assertEquals,
  assertMatch,
  assertNotMatch,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { type Chain, el, loadPipeline, type Pipeline, pipeline, sink, src } from "../../mod.ts";
import { framesOf, planOf, synthesize } from "../compiler/support.ts";
import { assertColor, writePng } from "../support/ffmpeg.ts";
import { DENO, ROOT, scratch, succeed } from "../support/system.ts";
import { changesIn, firstFrame, greyFrames, looksAlike } from "./support.ts";

const SIZE = { width: 160, height: 96 };
const STYLE = { size: 24, position: "center", outline: false } as const;
const black = (duration: string, more = {}) =>
  src.color("black", { ...SIZE, fps: 10, duration, ...more });

async function render(chain: Chain<"video">) {
  await using folder = await scratch();
  await chain.to(sink.file(folder("out.mp4"))).run({ strict: true });
  return await greyFrames(folder("out.mp4"), SIZE.width, SIZE.height);
}

async function assertShows(frame: Uint8Array, text: string) {
  const { data } = await firstFrame(black("100ms").text(text, STYLE));
  assert(looksAlike(frame, data.filter((_, index) => index % 4 === 0)), `It is not "${text}".`);
}

Deno.test("text and overlays come and go on their frames, on stills and on video", async () => {
  await using folder = await scratch();
  const logo = await writePng(folder("logo.png"), 16, 16, () => [255, 255, 255]);
  const clip = await synthesize(
    folder("clip.ts"),
    ["color=black:s=160x96:r=10:d=3"],
    "-c:v",
    "libx264",
  );
  const sources = [
    black("3s"),
    src.file(clip),
    src.test({ ...SIZE, pattern: "black", fps: 10, duration: "3s" }),
  ];
  for (const source of sources) {
    const frames = await render(
      source.text("Hi", { ...STYLE, start: "440ms", end: "1.25s" }).overlay(logo, {
        start: "2s",
        end: "2.7s",
      }),
    );
    assertEquals([frames.length, changesIn(frames)], [30, [4, 13, 20, 27]]);
  }
});

Deno.test("a fade rises from the start, and falls to the end", async () => {
  await using folder = await scratch();
  const logo = await writePng(folder("logo.png"), 32, 32, () => [255, 255, 255]);
  const times = { start: "500ms", end: "1.5s", fade: "400ms" };
  const frames = await render(
    black("2s").overlay(logo, times).text(" ", {
      ...times,
      background: "white",
      position: "right",
      x: 0,
      width: 40,
      size: 20,
    }),
  );
  const eighths = [0, 0, 0, 0, 0, 1, 3, 5, 7, 8, 8, 7, 5, 3, 1, 0, 0, 0, 0, 0];
  for (const place of [8 * 160 + 8, 48 * 160 + 140]) {
    assertColor(frames.map((frame) => frame[place]), eighths.map((part) => part * 255 / 8), 6);
  }
});

Deno.test("a drawing keeps its time in a part of a sequence, and through a crossfade", async () => {
  const parts = [black("1s"), black("1s").text("Hi", { ...STYLE, start: "300ms", end: "600ms" })];
  assertEquals(changesIn(await render(src.sequence(parts))), [13, 16]);

  await using folder = await scratch();
  const slides = await Promise.all([0, 80].map(async (level) => ({
    image: await writePng(folder(`${level}.png`), 160, 96, () => [level, level, level]),
    duration: "2s",
  })));
  const frames = await render(
    src.slides(slides, { fps: 10, crossfade: "1s" }).text("Hi", {
      ...STYLE,
      start: "1.8s",
      end: "2.2s",
    }),
  );
  assertEquals([frames.length, changesIn(frames)], [40, [18, 22]]);
  assertColor(
    frames.slice(15, 25).map(([level]) => level),
    [...Array(10).keys()].map((n) => (n + 1) * 80 / 11),
  );
});

Deno.test("a slide's own text comes, fades and goes with it", async () => {
  await using folder = await scratch();
  const image = await writePng(folder("a,b.png"), 160, 96, () => [0, 0, 0]);
  const words = "100%; a:b, <i>";
  const slides = [words, undefined, "████", "████"].map((text) => ({
    image,
    duration: "1s",
    text,
  }));
  const large = { width: 640, height: 128, fps: 10 };
  const [own, drawn] = await Promise.all([
    firstFrame(src.slides(slides.slice(0, 1), large)),
    firstFrame(src.image(image, { ...large, numBuffers: 1 }).text(words)),
  ]);
  assert(own.ink.right > 0);
  assertEquals(own.ink, drawn.ink);

  await src.slides(slides, { ...large, crossfade: "400ms" }).to(sink.file(folder("a.mp4"))).run({
    strict: true,
  });
  const frames = await greyFrames(folder("a.mp4"), 640, 128);
  const fifths = [...Array(6).fill(0), 1, 2, 3, 4, ...Array(18).fill(5)];
  assertColor(
    frames.slice(12).map((frame) => frame[88 * 640 + 310]),
    fifths.map((part) => part * 51),
    8,
  );
  const zoomed = await firstFrame(src.slides(slides.slice(0, 1), { ...large, zoom: 0.5 }));
  assertEquals(zoomed.ink, own.ink);
});

Deno.test("a long frame of a screen recording is split where text comes and goes", async () => {
  await using folder = await scratch();
  const idle = await synthesize(
    folder("idle.mkv"),
    ["color=black:s=160x96:r=25:d=4"],
    ...["-vf", "select='lt(n,3)+gt(n,96)'", "-fps_mode", "vfr", "-c:v", "libx264", "-bf", "0"],
  );
  assertEquals((await framesOf(idle)).length, 6);
  await src.file(idle).text("Hi", { ...STYLE, start: "1s", end: "2s" }).to(
    sink.file(folder("a.mp4")),
  ).run({ strict: true });
  const times = (await framesOf(folder("a.mp4"))).map(({ time }) => time);
  assertEquals(changesIn(await greyFrames(folder("a.mp4"), 160, 96)).map((n) => times[n]), [1, 2]);
});

Deno.test("subtitles come and go, overlap and are styled", async () => {
  await using folder = await scratch();
  const cues = "2\r\n00:00:01,500 --> 00:00:02,500\r\n1 < 2\r\n\r\n" +
    "1\r\n00:00:00,500 --> 00:00:02,000\r\nCaf\xe9 &\r\n\r\n" +
    "3\r\n00:00:03,000 --> 00:00:03,500\r\n<i>Caf\xe9 &</i>\r\n";
  Deno.writeFileSync(folder("a.srt"), Uint8Array.from(cues, (letter) => letter.charCodeAt(0)));
  const frames = await render(black("4s").subtitles(folder("a.srt"), STYLE));
  assertEquals(changesIn(frames), [5, 15, 20, 25, 30, 35]);
  await assertShows(frames[5], "Café &");
  await assertShows(frames[15], "Café &\n1 < 2");
  await assertShows(frames[20], "1 < 2");
  assert(!looksAlike(frames[30], frames[5]));
  const lit = (frame: Uint8Array) => frame.reduce((sum, level) => sum + level, 0);
  assertColor([100 * lit(frames[30]) / lit(frames[5])], [100], 15);
});

Deno.test("after a cut, times count from the cut, and subtitles can skip to it", async () => {
  await using folder = await scratch();
  const clip = await synthesize(folder("a.mp4"), ["color=black:s=160x96:r=10:d=6"]);
  Deno.writeTextFileSync(
    folder("a.srt"),
    "0:01 --> 0:02\na\n\n0:03 --> 0:04\nb\n\n0:05 --> 0:07\nc\n",
  );
  const frames = await render(
    src.file(clip, { start: "3.3s" }).subtitles(folder("a.srt"), { size: 24, skip: "3.3s" })
      .text("Hi", { size: 24, x: 0, y: 0, start: "1s" }),
  );
  assertEquals(changesIn(frames), [7, 10, 17]);
});

Deno.test("a clock follows the system's where frames are shown at their time", () => {
  const [clip, shown] = [src.file("a.mp4"), sink.rtsp()];
  assertMatch(String(clip.clock().to(shown)), /drawclock paced=true/);
  assertNotMatch(String(clip.clock().to(sink.file("b.mp4"))), /paced/);
  const warningsOf = (job: Pipeline) => planOf(job).warnings.map(({ message }) => message).join();
  assertMatch(warningsOf(src.sequence([clip.clock()]).to(shown)), /after the sequence/);
  assertEquals(warningsOf(src.sequence([clip]).clock().to(shown)), "");
});

Deno.test("a bad cue is a warning with its line, and a file with none is an error", async () => {
  await using folder = await scratch();
  const run = (text?: string) => {
    if (text !== undefined) Deno.writeTextFileSync(folder("a.vtt"), text);
    return black("1s").subtitles(folder("a.vtt")).to(sink.file(folder("a.mp4"))).run({
      onWarning() {},
    });
  };
  await assertRejects(() => run(), Error, "a.vtt");
  await assertRejects(() => run("WEBVTT\n"), Error, "holds no subtitles");
  const empty = black("1s").subtitles(folder("a.vtt")).to(sink.fake());
  await assertRejects(() => empty.check(), Error, "holds no subtitles");
  assertEquals(folder.list(), ["a.vtt"]);
  const { warnings } = await run("WEBVTT\n\n00:00.000 --> 00:01.000\na\n\n00:02.000 --> 00:0\nb\n");
  assertEquals(warnings.length, 1);
  assertMatch(warnings[0].message, /^Line 6 of ".*a\.vtt"/);
});

Deno.test("a countdown changes once a second, and stays at zero", async () => {
  const frames = await render(black("4s").countdown("2s", { ...STYLE, start: "500ms" }));
  assertEquals(changesIn(frames), [5, 15, 25]);
  for (const [n, text] of [[5, "0:02"], [15, "0:01"], [39, "0:00"]] as const) {
    await assertShows(frames[n], text);
  }
  const long = await render(black("2s").countdown("1h", STYLE));
  await assertShows(long[0], "1:00:00");
  await assertShows(long[10], "59:59");
});

Deno.test("a clock in a file changes once a second, from the time of day", async () => {
  const year = () => `${new Date().getFullYear()} %`;
  assertEquals(changesIn(await render(black("4s").clock(STYLE))), [10, 20, 30]);
  await assertShows((await render(black("100ms").clock({ ...STYLE, format: "%Y %%" })))[0], year());
});

Deno.test("live, text keeps its times and a clock ticks", async () => {
  await using folder = await scratch();
  const live = black("2.2s", { live: true });
  await pipeline(
    live.countdown("9s", { ...STYLE, end: "1.5s" }).to(sink.file(folder("a.mkv"))),
    live.clock(STYLE).to(sink.file(folder("b.mkv"))),
  ).run();
  // A busy machine makes a live source skip frames, so they are judged by their times.
  const [countdown, clock] = await Promise.all(["a.mkv", "b.mkv"].map(async (name) => {
    const times = (await framesOf(folder(name))).map(({ time }) => Math.round(time * 10));
    return { times, changes: changesIn(await greyFrames(folder(name), 160, 96)) };
  }));
  const { times, changes } = countdown;
  const due = [10, 15].map((time) => times.findIndex((each) => each - times[0] >= time));
  assertEquals(changes, [...new Set(due)].filter((n) => n > 0));
  assert(clock.changes.length <= 3);
  assert(
    clock.changes.length >= Math.min(1, Math.floor((clock.times.at(-1)! - clock.times[0]) / 11)),
  );
});

Deno.test("times and formats that cannot be right are refused, and a late start is told", async () => {
  const still = black("1s");
  assertThrows(() => still.text("a", { start: "2s", end: "2s" }), Error, 'later than "start"');
  assertThrows(
    () => still.overlay("a.png", { start: "2s", end: "1s" }),
    Error,
    'later than "start"',
  );
  assertThrows(() => still.countdown("10"), Error, "with a unit");
  for (const format of ["HH:mm", "%H %", "%Q"]) {
    assertThrows(() => still.clock({ format }), Error, "strftime");
  }
  const { warnings } = await firstFrame(still.text("a", { start: "1s" }));
  assertMatch(warnings.join(), /"text" starts at 1s, and the video ends at 1s/);
  const fed = pipeline(
    still.text("", { name: "t", end: "1s" }).to(sink.fake()),
    src.from(el.fakesrc()).to(sink.ref("t.text_sink")),
  );
  await assertRejects(() => fed.run(), Error, "use .subtitles()");
});

Deno.test("a pipeline file finds subtitles and a font beside it, and its line gives the same", async () => {
  await using folder = await scratch();
  const { stdout: font } = await succeed("fc-match", ["-f", "%{file}", "DejaVu Serif"]);
  Deno.copyFileSync(font, folder("own.ttf"));
  Deno.writeTextFileSync(folder("a.srt"), "1\n00:00:00,500 --> 00:00:01,000\nHi\n");
  Deno.writeTextFileSync(
    folder("job.yaml"),
    `from: { color: black, width: 160, height: 96, fps: 10, duration: 3s }
steps:
  - { subtitles: a.srt, font: own.ttf, size: 24 }
  - { countdown: 5s, start: 2s, position: top, size: 24 }
  - { clock: { format: "%Y", font: own.ttf, start: 2.5s, position: center, size: 12 } }
to: { file: out.mp4 }`,
  );
  const job = await loadPipeline(folder("job.yaml"));
  assertEquals(JSON.stringify(job).split(folder("own.ttf")).length, 3);
  const { stdout } = await succeed(DENO, [
    "run",
    "-A",
    `${ROOT}/cli/main.ts`,
    "print",
    folder("job.yaml"),
  ]);
  for (
    const run of [
      () => job.run({ strict: true }),
      () => succeed("sh", ["-c", stdout], { env: { GST_PLUGIN_PATH: `${ROOT}/plugin/build` } }),
    ]
  ) {
    await run();
    assertEquals(changesIn(await greyFrames(folder("out.mp4"), 160, 96)), [5, 10, 20, 25]);
    Deno.removeSync(folder("out.mp4"));
  }
});

Deno.test("gstpipe still draws its --text", async () => {
  await using folder = await scratch();
  const image = await writePng(folder("a.png"), 320, 96, () => [0, 0, 0]);
  const flags = ["--duration", "80ms", "--text", "Q&A <now>", "-o", folder("a.mp4")];
  await succeed(DENO, ["run", "-A", `${ROOT}/cli/main.ts`, "still", image, ...flags]);
  const { data } = await firstFrame(src.image(image, { numBuffers: 1 }).text("Q&A <now>"));
  const [frame] = await greyFrames(folder("a.mp4"), 320, 96);
  assert(frame.some((level) => level > 150));
  assert(looksAlike(frame, data.filter((_, index) => index % 4 === 0)));
});
