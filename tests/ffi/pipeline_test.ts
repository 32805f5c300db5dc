import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { DisposedError, Element, GstError, ParseError, parseLaunch, Probe } from "../../gst.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { padOf, playToEnd, record } from "./support.ts";

const TEN_SECONDS = "videotestsrc num-buffers=100 ! video/x-raw,width=16,height=16,framerate=10/1";

Deno.test("a launch string that cannot be built is a ParseError with its kind", () => {
  for (
    const [text, problem, words] of [
      ["nosuchelement", "no-such-element", "nosuchelement"],
      ["fakesrc colour=1 ! fakesink", "no-such-property", "colour"],
      ["fakesrc num-buffers=many ! fakesink", "could-not-set-property", "many"],
      ["audiotestsrc ! videoflip", "link", "videoflip"],
      ["q.x ! queue ! ", "syntax", "at character"],
      ["", "empty", "empty"],
    ]
  ) {
    assertEquals(assertThrows(() => parseLaunch(text), ParseError, words).problem, problem);
  }
  assertThrows(() => parseLaunch("fakesrc\0 ! fakesink"), ParseError, "NUL");
});

Deno.test("one element, a bin and a playbin each give a pipeline", () => {
  for (const text of ["fakesrc name=it", "( fakesrc name=it ! fakesink )", "playbin name=it"]) {
    using pipeline = parseLaunch(text);
    using element = pipeline.element("it")!;
    assertEquals(element.name, "it");
    assertEquals(pipeline.element("other"), undefined);
    assertStringIncludes(pipeline.toDot(), "digraph");
  }
});

Deno.test("messages come in order: states, tags, element messages, EOS", async () => {
  await using pipeline = parseLaunch(
    "audiotestsrc name=tone num-buffers=10 ! level name=meter ! fakesink",
  );
  const messages = await playToEnd(pipeline);
  const states = messages.ofType("state").filter((message) => message.isPipeline);
  assertEquals(states.map(({ to }) => to), ["ready", "paused", "playing"]);
  assert(messages.ofType("tags").some(({ tags }) => tags.description === "audiotest wave"));

  const [level] = messages.ofType("element");
  assertEquals([level.source, level.name, level.fields.duration], ["meter", "level", 1e8]);
  // The tone is a sine of amplitude 0.8.
  assertEquals((level.fields.peak as number[]).map(Math.round), [-2]);
  assert(messages.all.indexOf(level) < messages.all.findIndex(({ type }) => type === "eos"));

  await pipeline.close();
  const thread = messages.ofType("stream-status").filter(({ owner }) => owner === "tone");
  assertEquals(thread.map(({ status }) => status), ["create", "enter", "leave"]);
});

Deno.test("buffering is reported in percent", async () => {
  await using pipeline = parseLaunch(`${TEN_SECONDS} ! queue2 use-buffering=true ! fakesink`);
  assertEquals((await playToEnd(pipeline)).ofType("buffering").at(-1)?.percent, 100);
});

Deno.test("progress is reported while a source connects", async () => {
  using server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await using pipeline = parseLaunch(
    `rtspsrc location=rtsp://127.0.0.1:${server.addr.port}/a ! fakesink`,
  );
  const messages = record(pipeline);
  await pipeline.setState("playing");
  const { stage, code } = await messages.first("progress");
  assertEquals([stage, code], ["start", "open"]);
});

Deno.test("the error behind a failed change arrives first, and names its element's bins", async () => {
  await using pipeline = parseLaunch("( name=inner filesrc name=in location=/no/such ! fakesink )");
  const messages = record(pipeline);
  assertEquals(await pipeline.setState("playing"), "failure");
  const { source, factory, ancestors, domain, code, debug } = messages.ofType("error")[0];
  assertEquals(
    { source, factory, ancestors, domain, code },
    {
      source: "in",
      factory: "filesrc",
      ancestors: ["inner", pipeline.name],
      domain: "resource",
      code: 3,
    },
  );
  assertStringIncludes(debug!, "/no/such");
});

Deno.test("changes of state that are not awaited still happen in order", async () => {
  await using pipeline = parseLaunch("videotestsrc is-live=true ! fakesink");
  const order = ["playing", "null", "paused", "playing", "ready"] as const;
  const results = await Promise.all(order.map((state) => pipeline.setState(state)));
  assertEquals([results[1], results[2], results[4]], ["success", "no-preroll", "success"]);
  assertEquals(pipeline.state, "ready");
});

Deno.test("seek, position and duration are in milliseconds", async () => {
  await using folder = await scratch();
  const file = folder("in.mkv");
  await ffmpeg("-f", "lavfi", "-i", "testsrc=s=32x32:r=10:d=10", "-c:v", "mjpeg", file);
  await using pipeline = parseLaunch(`filesrc location=${file} ! matroskademux ! fakesink`);
  assertEquals(await pipeline.position(), undefined);
  const messages = record(pipeline);
  await pipeline.setState("paused");
  await messages.first("async-done");
  assertEquals(await pipeline.duration(), 10_000);
  assert(await pipeline.seek(4200));
  await until(() => messages.ofType("async-done").length === 2);
  assertEquals(await pipeline.position(), 4200);
  await assertRejects(() => pipeline.seek(-1), RangeError);
});

Deno.test("EOS ends an endless pipeline, also a paused one", async () => {
  for (const state of ["playing", "paused"] as const) {
    await using pipeline = parseLaunch("videotestsrc ! fakesink sync=true");
    const messages = record(pipeline);
    await pipeline.setState(state);
    await messages.first("async-done");
    await pipeline.sendEos();
    assertEquals((await messages.first("eos")).source, pipeline.name);
  }
});

Deno.test("more stuck pipelines than Deno has threads can all be closed", async () => {
  const stuck = await Promise.all(Array.from({ length: 40 }, async () => {
    const pipeline = parseLaunch("fakesrc name=s ! appsink max-buffers=1 sync=false");
    using pad = padOf(pipeline, "s.src");
    using probe = Probe.count(pad);
    await pipeline.setState("playing");
    await probe.reached(2);
    await pipeline.sendEos();
    return pipeline;
  }));
  await Promise.all(stuck.map((pipeline) => pipeline.close()));
  assert(stuck.every((pipeline) => pipeline.disposed));
});

Deno.test("closing twice is harmless, and a closed pipeline refuses work", async () => {
  const pipeline = parseLaunch("fakesrc name=s ! fakesink");
  using source = pipeline.element("s")!;
  const started = pipeline.setState("playing");
  const position = pipeline.position();
  await Promise.all([pipeline.close(), pipeline.close(), started, position]);
  assertEquals(source.state, "null");
  await assertRejects(() => pipeline.setState("playing"), DisposedError);
  await assertRejects(() => pipeline.sendEos(), DisposedError);
  await assertRejects(() => pipeline.position(), DisposedError);
  assertThrows(() => pipeline.element("s"), DisposedError);
});

Deno.test("a bin lists, gains and loses elements", () => {
  using pipeline = parseLaunch("fakesrc name=a ! queue name=b ( name=c fakesink name=d )");
  const names = (recursive: boolean) =>
    pipeline.children({ recursive }).map((it) => it.name).sort();
  assertEquals(names(false), ["a", "b", "c"]);
  assertEquals(names(true), ["a", "b", "c", "d"]);

  using extra = Element.make("identity", "e");
  pipeline.add(extra);
  assertEquals(extra.ancestors, [pipeline.name]);
  assertThrows(() => pipeline.add(extra), GstError, "in a bin already");
  using inner = pipeline.element("c")!;
  assertThrows(() => inner.add(pipeline), GstError, "holds this one");
  assertThrows(() => extra.add(inner), TypeError, "not a bin");
  pipeline.remove(extra);
  assertThrows(() => pipeline.remove(extra), GstError, "not there");
  assertEquals(names(false), ["a", "b", "c"]);
});
