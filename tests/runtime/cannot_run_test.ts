// What GStreamer would build without a word, and then hang or fail on.
import { assert, assertEquals, assertMatch, assertNotMatch, assertRejects } from "@std/assert";
import { CheckError, el, launch, type Pipeline, sink, src } from "../../mod.ts";
import { graphs } from "../../dsl/builders/handles.ts";
import { compile } from "../../dsl/compiler/compile.ts";
import { ElementFactory } from "../../ffi/mod.ts";
import { planFor } from "../../runtime/run.ts";
import { PHOTO, scratch, succeed } from "../support/system.ts";

const FRAMES = "videotestsrc num-buffers=3";
const LIVE = `${FRAMES} is-live=true`;

async function assertRefused(pipeline: Pipeline | string, ...patterns: RegExp[]) {
  const check = () => (typeof pipeline === "string" ? launch(pipeline) : pipeline).check();
  const { problems, message }: CheckError = await assertRejects(
    check,
    CheckError,
    "",
    `${pipeline}`,
  );
  assertEquals(problems.length, patterns.length, message);
  patterns.forEach((pattern, index) => assertMatch(problems[index].message, pattern));
}

async function assertRuns(pipeline: Pipeline | string) {
  const job = typeof pipeline === "string" ? launch(pipeline) : pipeline;
  assertEquals((await job.run({ strict: true })).stopped, false);
}

async function warningsOf(line: string): Promise<string> {
  const said: string[] = [];
  await launch(line).check({ onWarning: ({ message }) => said.push(message) });
  return said.join("\n");
}

async function make(path: string, size: string, frames = 1): Promise<string> {
  const input = ["-f", "lavfi", "-i", `testsrc=s=${size}`];
  await succeed("ffmpeg", ["-v", "error", ...input, "-frames:v", `${frames}`, path]);
  return path;
}

Deno.test("a chain needs a source and a sink, and bins and players count as what they hold", async () => {
  await using folder = await scratch();
  const film = await make(folder("a.mp4"), "32x32", 2);
  await assertRefused("videoconvert ! fakesink", /Nothing feeds videoconvert.*no source/);
  await assertRefused("mp4mux ! fakesink", /no source/);
  await assertRefused(`${FRAMES} ! fakesink queue ! fakesink`, /Nothing feeds queue/);
  await assertRefused(`${FRAMES} ! videoconvert`, /output of videoconvert.*no sink/);
  await assertRefused(`filesrc location=${film} ! decodebin`, /no sink/);
  await assertRefused(`( ${FRAMES} ! queue )`, /output of queue.*no sink/);
  assertMatch(await warningsOf(`${FRAMES} ! fakesink identity`), /Nothing feeds identity/);
  assertMatch(await warningsOf(`${FRAMES} ! tee allow-not-linked=true`), /no sink/);
  await assertRuns(`( ${FRAMES} ) ! ( videoconvert ! queue ) ! ( fakesink )`);
  await assertRuns(`playbin uri=file://${film} video-sink=fakesink`);
  await assertRuns(`file://${film} ! decodebin ! fakesink`);
  await assertRuns(`filesrc location=${film} ! qtdemux name=d d.video_0 ! fakesink`);
});

Deno.test("a tee is refused only where a branch with no queue is sure to hang it", async () => {
  const tee = (source: string, ...branches: string[]) =>
    `${source} ! tee name=t ${branches.map((branch) => `t. ! ${branch}`).join(" ")}`;
  const [bare, queued, unawaited] = ["fakesink", "queue ! fakesink", "fakesink async=false"];
  for (
    const line of [
      tee(FRAMES, bare, bare),
      tee(FRAMES, bare, queued),
      tee(FRAMES, unawaited, bare),
      tee(FRAMES, "jpegenc ! fakesink", "videoconvert ! fakesink"),
      tee(LIVE, bare, bare),
    ]
  ) await assertRefused(line, /The tee "t" would hang.*Put a queue/);
  for (
    const line of [
      tee(FRAMES, bare),
      tee(FRAMES, queued, bare),
      tee(FRAMES, unawaited, unawaited),
      tee(FRAMES, bare, unawaited),
      tee(FRAMES, "multiqueue name=m ! fakesink", "m. m. ! fakesink"),
      tee(LIVE, unawaited, bare),
      tee(LIVE, queued, bare),
    ]
  ) await assertRuns(line);
  assertMatch(await warningsOf(tee(FRAMES, "queue ! x264enc ! fakesink", bare)), /may hang/);
});

Deno.test("the files of plain elements, and pads that come with the data, are checked", async () => {
  await assertRefused("filesrc location=no.mp4 ! fakesink", /"no.mp4": there is no such file/);
  await assertRefused("filesrc ! fakesink", /filesrc names no file/);
  await assertRefused(`${FRAMES} ! filesink location=no/a`, /its folder does not exist/);
  await assertRefused(`${FRAMES} ! filesink location=.`, /it is a folder/);
  const discard = el("filesink", { location: "/dev/null" });
  await assertRuns(src.test({ numBuffers: 1 }).to(discard, discard));
  const file = `filesrc location=${PHOTO}`;
  await assertRefused(
    `${file} ! qtdemux name=d d.vidio_0 ! fakesink`,
    /no output "vidio_0"\. It has .*video_%u/,
  );
  await assertRefused(`${file} ! decodebin ! m.vid avimux name=m ! fakesink`, /no input "vid"/);
  assertEquals(await warningsOf(`${file} ! tsdemux name=d d.video_0_001b ! fakesink`), "");
  assertEquals(await warningsOf("rtspsrc name=r r.recv_rtp_src_0_1_96 ! fakesink"), "");
});

Deno.test("a caps field that is a near miss is refused, and one that a plugin uses is not", async () => {
  const withCaps = (caps: Record<string, number>) =>
    src.test({ numBuffers: 1 }).caps(caps).to(sink.fake());
  await assertRefused(withCaps({ widht: 64 }), /"widht".*Did you mean "width"/);
  await assertRefused(withCaps({ frameRate: 5 }), /Did you mean "framerate"/);
  await assertRefused(`${FRAMES} ! video/x-raw,fps=5/1 ! fakesink`, /Did you mean "framerate"/);
  await assertRefused("appsrc caps=audio/x-raw,chanels=2 ! fakesink", /Did you mean "channels"/);
  await assertRuns(withCaps({ batchSize: 1, gpuId: 0 }));
  using stack = new DisposableStack();
  const templates = ElementFactory.list().flatMap((factory) => stack.use(factory).padTemplates());
  const used = new Set(templates.flatMap(({ caps }) => caps.match(/(?<=, )[\w-]+(?==\()/g) ?? []));
  assert(used.has("stream-format") && used.size > 50);
  const fields = [...used].map((field) => `${field}=1`).join();
  await launch(`appsrc caps=video/x-any,${fields} ! fakesink`).check();
});

Deno.test("a file that is no picture is refused, wherever a picture is taken", async () => {
  await using folder = await scratch();
  const page = folder("page.png");
  Deno.writeTextFileSync(page, "<!doctype html><html></html>");
  const slides = [PHOTO, page].map((image) => ({ image, duration: "1s" as const }));
  for (const chain of [src.image(page), src.slides(slides), src.test().overlay(page)]) {
    await assertRefused(chain.to(sink.fake()), /page\.png": it is a web page/);
  }
  await assertRefused(src.image(PHOTO, { maxPixels: 9 }).to(sink.fake()), /over the limit of 9/);
});

Deno.test("sizes that cannot be made or encoded are refused, and those that give way are not", async () => {
  await using folder = await scratch();
  const [tall, wide, tiny, film] = await Promise.all([
    make(folder("tall.png"), "10x100"),
    make(folder("wide.png"), "17000x16"),
    make(folder("tiny.png"), "8x8"),
    make(folder("tall.mp4"), "32x320"),
  ]);
  const one = { numBuffers: 1 };
  const mp4 = sink.file(folder("a.mp4"), { encoder: "x264enc" });
  for (
    const chain of [
      src.image(tall, { width: 1000 }),
      src.image(tall).text("a").resize({ width: 1000 }),
      src.file(film).resize({ width: 1000 }),
      src.test().overlay(tall, { width: 1000 }),
    ]
  ) await assertRefused(chain.to(sink.fake()), /to 1000x10000, past the limit of 8192/);
  await assertRefused(
    src.image(wide, one).text("a").to(mp4),
    /x264enc cannot take frames of 17000x16: it takes at most 16384/,
  );
  await assertRefused(
    src.test(one).resize({ width: 8, height: 8 }).to(sink.file(folder("a.mp4"), { codec: "h265" })),
    /x265enc cannot take frames of 8x8: it takes at least 16x16/,
  );
  const strip = (width: number, height: number) =>
    src.test({ ...one, width, height }).to(sink.file(folder("a.mp4"), { codec: "h265" }));
  await assertRefused(strip(8192, 20), /x265enc cannot take frames of 8192x20: .* at most 4216/);
  await assertRefused(strip(30, 4217), /where the other has under 32/);
  await strip(4216, 30).check();
  await strip(8192, 31).check();
  await assertRuns(src.image(tiny, one).to(mp4));
  await assertRuns(src.image(wide, one).resize({ height: 15 }).to(mp4));
  await assertRuns(src.image(wide, one).caps({ width: 1700 }).to(mp4));
});

Deno.test("a long chain of plain elements is checked link by link", async () => {
  const chain = `videotestsrc ! video/x-raw,width=64 ! ${"textoverlay ! ".repeat(300)}`;
  await launch(`${chain}video/x-raw,width=64 ! fakesink`).check();
  await assertRefused(`${chain}video/x-raw,width=32 ! fakesink`, /Cannot link textoverlay/);
});

Deno.test("a long chain gets caches, which pass on what is asked and change no pixel", async () => {
  let chain = src.test({ numBuffers: 2 });
  for (let step = 0; step < 13; step++) chain = chain.text(`${step}`, { x: step * 9, size: 12 });
  await using folder = await scratch();
  const to = (name: string) =>
    chain.caps({ format: "I420", width: 160, height: 48 })
      .to(el("filesink", { location: folder(name) }));
  const plan = await planFor((host) => compile(graphs.get(to("cached"))!, host), {});
  assertMatch(plan.launch, /drawtext [^!]*! capscache ! videoconvert/);
  assertNotMatch(String(to("plain")), /capscache/);
  await assertRuns(to("cached"));
  await assertRuns(plan.launch.replaceAll(" ! capscache", "").replace(/cached$/, "plain"));
  const [cached, plain] = ["cached", "plain"].map((name) => Deno.readFileSync(folder(name)));
  assertEquals(cached.length, 2 * 160 * 48 * 1.5);
  assertEquals(cached, plain);
  await assertRefused(chain.pipe(el("audioconvert")).to(el("fakesink")), /Cannot link drawtext/);
});
