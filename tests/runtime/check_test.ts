import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { CheckError, el, launch, type Pipeline, sink, src } from "../../mod.ts";
import { choose, THIS_MACHINE } from "../../runtime/host/choice.ts";
import { compile } from "../../dsl/compiler/compile.ts";
import { ANY_HOST } from "../../dsl/compiler/compile.ts";
import { graphs } from "../../dsl/builders/handles.ts";
import { encodersOf } from "../../dsl/codecs/video.ts";
import { PHOTO, scratch } from "../support/system.ts";

async function assertProblems(pipeline: Pipeline, ...patterns: RegExp[]) {
  const { problems, message }: CheckError = await assertRejects(() => pipeline.check(), CheckError);
  assertEquals(problems.length, patterns.length, message);
  patterns.forEach((pattern, index) => assertMatch(problems[index].message, pattern));
}

Deno.test("all problems are reported at once, for builders and launch lines alike", async () => {
  const built = src.from(el("videotestsrc", { numBufers: 3, pattern: "bal" }))
    .pipe(el("videobalance", { hue: 7 }), el("queue"), el("audioconvert")).to(el("fakesnk"));
  for (const pipeline of [built, launch(String(built))]) {
    await assertProblems(
      pipeline,
      /no property "num-bufers"\. Did you mean "num-buffers"\?/,
      /"bal".*Did you mean "ball"\?/,
      /hue.*"7".*from -1 to 1/,
      /no element "fakesnk"\. Did you mean "fakesink"\?/,
      /Cannot link queue to audioconvert.*gives: video\/x-raw.*takes: audio\/x-raw/s,
    );
  }
});

Deno.test("a known element that is not installed names its package", async () => {
  const absent = (await Promise.all(
    ["gtksink", "libcamerasrc", "nicesink"].map(async (name) =>
      await THIS_MACHINE.has(name) ? [] : name
    ),
  )).flat();
  await assertProblems(launch(absent[0]), /is not installed.*apt install gstreamer1\.0-\w+/);
});

Deno.test("mistakes of structure", async () => {
  await assertProblems(src.image("no.png").overlay("no.png").to(sink.fake()), /no such file/);
  await assertProblems(launch("fakesrc ! fakesink ! fakesink"), /fakesink has no output/);
  await assertProblems(launch("fakesrc ! mux."), /No element is named "mux"/);
  await assertProblems(launch("fakesrc name=a ! fakesink name=a"), /Two elements are named "a"/);
  await assertProblems(
    launch("fakesrc ! m.vidio_0 mp4mux name=m ! fakesink"),
    /no input "vidio_0"\. It has .*video_%u/,
  );
  await assertProblems(
    launch("fakesrc name=s ! fakesink s. ! fakesink"),
    /already linked\. Use a tee/,
  );
  await assertProblems(
    launch("videotestsrc ! compositor sink_0::xpoz=1 ! fakesink"),
    /Did you mean "xpos"/,
  );
  await assertProblems(
    launch("videotestsrc ! video/x-raw,width=(int)wide ! fakesink"),
    /width=\(int\)wide/,
  );
  await assertProblems(
    src.test({ numBuffers: 1 }).to(sink.file("a.webm", { codec: "h264" })),
    /cannot hold h264/,
  );
  await assertProblems(
    src.slides([{ image: PHOTO, duration: "1ms" }]).to(sink.fake()),
    /less than one frame/,
  );
  await assertProblems(src.image(PHOTO).audio(PHOTO).to(sink.file("a.mp4")), /has no audio/);
});

Deno.test("a check that passes writes nothing", async () => {
  await using folder = await scratch();
  await src.image(PHOTO, { duration: "1s" }).to(
    sink.file(folder("a.mp4")),
    sink.hls(folder("live/a.m3u8")),
  ).check();
  assertEquals(folder.list(), []);
});

const SOFTWARE = ["x264enc", "openh264enc"];
const JETSON = ["nvv4l2h264enc", "nvvidconv"];

async function chosen(installed: string[], { broken = "none", still = false } = {}) {
  const verdict = await choose(encodersOf("h264", still), {
    has: (factory) => installed.includes(factory),
    trial: (line) => line.includes(broken) ? "no device" : undefined,
  });
  return Object.assign(verdict, { name: verdict.chosen?.factories[0] });
}

Deno.test("the encoder is a function of the registry: Jetson, other hardware, then software", async () => {
  assertEquals((await chosen([...SOFTWARE, "vah264enc", ...JETSON])).name, "nvv4l2h264enc");
  assertEquals((await chosen([...SOFTWARE, "vah264enc", "nvv4l2h264enc"])).name, "vah264enc");
  assertEquals((await chosen(SOFTWARE)).name, "x264enc");
  assertEquals((await chosen(["openh264enc"])).name, "openh264enc");
  assertEquals((await chosen([])).name, undefined);
  assertEquals((await chosen([...SOFTWARE, ...JETSON], { still: true })).name, "x264enc");
});

Deno.test("an encoder that is listed but does not start is passed over", async () => {
  const { name, passedOver } = await chosen([...SOFTWARE, ...JETSON], { broken: "nvv4l2h264enc" });
  assertEquals([name, passedOver[0].reason], ["x264enc", "it does not start: no device"]);
  const trials = [
    "videotestsrc ! identity error-after=1 ! fakesink",
    "nosuchenc",
    "videotestsrc num-buffers=1 ! fakesink",
  ];
  const real = await choose(
    trials.map((trial) => ({ factories: ["fakesink"], trial })),
    THIS_MACHINE,
  );
  assertEquals([real.chosen?.trial, real.passedOver.length], [trials[2], 2]);
});

Deno.test("Jetson's encoder stands behind nvvidconv and NVMM caps, chosen or forced", () => {
  const job = (options = {}) =>
    src.test({ fps: 30, numBuffers: 1 }).to(sink.file("a.mp4", { bitrate: 4000, ...options }));
  const { launch: line } = compile(graphs.get(job())!, {
    ...ANY_HOST,
    choose: (candidates) => candidates[0],
  });
  assert(
    line.includes(
      "nvvidconv ! video/x-raw(memory:NVMM),format=NV12,colorimetry=bt709 ! nvv4l2h264enc bitrate=4000000 iframeinterval=300",
    ),
    line,
  );
  assertEquals(String(job({ encoder: "nvv4l2h264enc" })), line);
});

Deno.test("a description inside a property is checked, and its syntax errors do not crash", async () => {
  const broken = "q.x ! queue ! ";
  await assertProblems(
    launch(`playbin video-sink="${broken}"`),
    /video-sink of playbin: it has a syntax error at character \d+\. Put an element/,
  );
  await assertProblems(
    launch(`videotestsrc ! feedswitch feed="${broken}" ! fakesink`),
    /feed of feedswitch: it has a syntax error/,
  );
  await assertProblems(
    src.test().to(el("fpsdisplaysink", { videoSink: `( fpsdisplaysink video-sink="${broken}" )` })),
    /a description inside it has a syntax error/,
  );
  await assertProblems(launch("playbin video-sink=fakesnk"), /"fakesnk".*check the names/);
  await using running = await launch("videotestsrc ! fpsdisplaysink name=f video-sink=fakesink")
    .start();
  assertThrows(() => running.element("f").set({ videoSink: broken }), Error, "syntax error");
});

Deno.test("an encoding profile, and a child that is named like a pad, pass the check", async () => {
  await launch('videotestsrc ! encodebin profile="video/webm:video/x-vp8" ! fakesink').check();
  await launch("videotestsrc ! fakevideosink sink::sync=false").check();
  await assertProblems(launch("videotestsrc ! fakevideosink sink::snc=false"), /mean "sync"/);
});

Deno.test("two HLS sinks may not share a playlist", async () => {
  const [a, b] = [sink.hls("live/a.m3u8"), sink.hls("live/b.m3u8")];
  await src.test().to(a, b).check();
  await assertProblems(src.test().to(a, b, a), /"live\/a\.m3u8": two sinks write to it/);
});

Deno.test("a syntax error shows neither a property's value nor the rest of a URI", () => {
  const shown = (text: string) => assertThrows(() => launch(text), SyntaxError).message;
  assertMatch(shown("fakesrc ! user-pw=hunter2"), /^Unexpected "user-pw=…" /);
  assertMatch(shown("a,rtsp://me:hunter2@127.0.0.1 ! fakesink"), /^"a,rtsp:\/\/…" is not a URI/);
  assertMatch(shown("fakesrc ! .sink rtmp://127.0.0.1/a/hunter2"), /^Unexpected "rtmp:\/\/…" /);
});
