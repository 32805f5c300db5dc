import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import {
  DisposedError,
  Element,
  GstError,
  LinkError,
  parseLaunch,
  Probe,
  pullFrames,
  pushFrames,
} from "../../gst.ts";
import { delay, scratch, until } from "../support/system.ts";
import { padOf, playToEnd, record } from "./support.ts";

Deno.test("a pad knows its peer and its possible, allowed and agreed caps", async () => {
  await using pipeline = parseLaunch(
    "videotestsrc name=s num-buffers=1 ! capsfilter name=f caps=video/x-raw,width=48 ! fakesink",
  );
  using pad = padOf(pipeline, "s.src");
  assertEquals([pad.direction, String(pad.peer()), pad.currentCaps()], [
    "src",
    "f.sink",
    undefined,
  ]);
  assertStringIncludes(pad.queryCaps(), "width=(int)[ 1, ");
  assertStringIncludes(pad.allowedCaps()!, "width=(int)48");
  await playToEnd(pipeline);
  assertStringIncludes(pad.currentCaps()!, "height=(int)240");
});

Deno.test("a refused link gives its reason", () => {
  using pipeline = parseLaunch(
    "audiotestsrc name=a videotestsrc name=v videoflip name=f ( fakesink name=inner )",
  );
  const link = (from: string, to: string) => padOf(pipeline, from).link(padOf(pipeline, to));
  const problem = (from: string, to: string) =>
    assertThrows(() => link(from, to), LinkError, from).problem;
  assertEquals(problem("a.src", "f.sink"), "noformat");
  assertEquals(problem("f.sink", "v.src"), "wrong-direction");
  assertEquals(problem("v.src", "inner.sink"), "wrong-hierarchy");
  link("v.src", "f.sink");
  assertEquals(problem("v.src", "f.sink"), "was-linked");
  using pad = padOf(pipeline, "f.sink");
  assertEquals([pad.unlink(), pad.unlink(), pad.peer()], [true, false, undefined]);
});

Deno.test("pads are requested and released", async () => {
  using tee = Element.make("tee");
  using pad = tee.requestPad("src_%u");
  assertEquals(tee.pads().map(({ name }) => name), ["sink", "src_0"]);
  assertThrows(() => tee.requestPad("src_0"), GstError, "exists already");
  assertThrows(() => tee.requestPad("video"), GstError, "no such pad");
  await assertRejects(() => tee.releasePad(tee.pad("sink")!), GstError, "on request");
  await tee.releasePad(pad);
  await assertRejects(() => tee.releasePad(pad), GstError, "on request");
  assertEquals(tee.pads().map(({ name }) => name), ["sink"]);
});

Deno.test("an offset shifts running time", async () => {
  await using pipeline = parseLaunch(
    "videotestsrc name=s num-buffers=1 ! identity single-segment=true ! appsink name=out sync=false",
  );
  using pad = padOf(pipeline, "s.src");
  pad.offset = -1.5;
  assertEquals(pad.offset, -1.5);
  pad.offset = 5000;
  await pipeline.setState("playing");
  const frames = await Array.fromAsync(pullFrames(pipeline.element("out")!));
  assertEquals(frames.map(({ timestamp }) => timestamp), [5000]);
});

Deno.test("a task starts, pauses on a flush and stops; EOS through a pad ends the stream", async () => {
  await using pipeline = parseLaunch("videotestsrc name=s ! fakesink name=out sync=true");
  using source = padOf(pipeline, "s.src");
  using sink = padOf(pipeline, "out.sink");
  const messages = record(pipeline);
  assertEquals(source.taskState, "stopped");
  await pipeline.setState("playing");
  await messages.first("async-done");
  assertEquals(source.taskState, "started");
  await sink.sendEvent("reconfigure");
  assert(await source.sendEvent("flush-start"));
  await until(() => source.taskState === "paused");
  assertEquals(await sink.sendEvent("eos"), false);
  assert(await source.sendEvent("flush-stop"));
  assert(await sink.sendEvent("eos"));
  await messages.first("eos");
  await pipeline.setState("null");
  assertEquals(source.taskState, "stopped");
});

Deno.test("a probe counts every buffer and lets each one pass", async () => {
  await using pipeline = parseLaunch("fakesrc name=s num-buffers=5000 ! fakesink name=out");
  using sent = Probe.count(padOf(pipeline, "s.src"));
  using received = Probe.count(padOf(pipeline, "out.sink"));
  await Promise.all([sent.reached(10), sent.reached(5000), playToEnd(pipeline)]);
  assertEquals([sent.hits, received.hits], [5000, 5000]);

  const never = assertRejects(() => sent.reached(5001), GstError, "5000 of 5001");
  await pipeline.close();
  await never;
});

Deno.test("a blocking probe holds the stream until it is removed", async () => {
  await using pipeline = parseLaunch("fakesrc name=s num-buffers=9 ! fakesink name=out");
  using received = Probe.count(padOf(pipeline, "out.sink"));
  const block = Probe.block(padOf(pipeline, "s.src"));
  await pipeline.setState("playing");
  await block.reached();
  assertEquals([block.hits, received.hits], [1, 0]);
  const waiting = assertRejects(() => block.reached(2), DisposedError);
  block[Symbol.dispose]();
  await Promise.all([waiting, received.reached(9)]);
});

Deno.test("an idle probe waits for a buffer that is passing, but not for a silent stream", async () => {
  await using pipeline = parseLaunch("appsrc name=s ! fakesink name=out async=false");
  using source = padOf(pipeline, "s.src");
  {
    using stopped = Probe.idle(source);
    assertEquals(stopped.hits, 1);
  }
  await pipeline.setState("playing");
  {
    using silent = Probe.idle(source);
    await silent.reached();
  }

  using stuck = Probe.block(padOf(pipeline, "out.sink"));
  const feeding = pushFrames(pipeline.element("s")!, [Uint8Array.of(1)]);
  await stuck.reached();
  using busy = Probe.idle(source);
  await delay(300);
  assertEquals(busy.hits, 0);
  stuck[Symbol.dispose]();
  await Promise.all([busy.reached(), feeding]);
});

Deno.test("a blocking probe rejects when its pad stops first", async () => {
  await using pipeline = parseLaunch("appsrc name=s ! fakesink async=false");
  using block = Probe.block(padOf(pipeline, "s.src"));
  await pipeline.setState("playing");
  const never = assertRejects(() => block.reached(), GstError, "0 of 1");
  await pipeline.setState("null");
  await never;
});

Deno.test("an idle probe makes it safe to swap a sink while playing", async () => {
  await using pipeline = parseLaunch("videotestsrc name=s ! fakesink name=old");
  const messages = record(pipeline);
  using source = padOf(pipeline, "s.src");
  await pipeline.setState("playing");
  await messages.first("async-done");

  using fresh = Element.make("fakesink");
  using received = Probe.count(fresh.pad("sink")!);
  {
    using idle = Probe.idle(source);
    await idle.reached();
    using old = pipeline.element("old")!;
    pipeline.remove(old);
    pipeline.add(fresh);
    source.link(fresh.pad("sink")!);
    await fresh.setState("playing");
  }
  await received.reached(3);
  assertEquals(messages.ofType("error"), []);
});

Deno.test("pull mode reads ranges: short at the end, nothing past it, an error in push mode", async () => {
  await using folder = await scratch();
  await Deno.writeTextFile(folder("digits"), "0123456789");
  using source = Element.make("filesrc");
  source.set("location", folder("digits"));
  using pad = source.pad("src")!;
  await assertRejects(() => pad.activatePull(), GstError, "ready");
  await source.setState("ready");
  await pad.activatePull();
  const read = async (offset: number, size: number) => {
    using buffer = await pad.readRange(offset, size);
    return buffer && new TextDecoder().decode(buffer.bytes());
  };
  assertEquals([await read(2, 3), await read(8, 5), await read(10, 1)], ["234", "89", undefined]);
  await assertRejects(() => read(-1, 1), RangeError);
  await source.setState("null");
  await assertRejects(() => read(0, 1), GstError, "not in pull mode");

  await using pushing = parseLaunch("fakesrc name=s ! fakesink");
  await pushing.setState("playing");
  await assertRejects(
    () => padOf(pushing, "s.src").readRange(0, 1),
    GstError,
    "not in pull mode",
  );
});
