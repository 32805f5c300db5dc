import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  Buffer,
  Caps,
  DisposedError,
  Element,
  ElementFactory,
  type Handle,
  ParseError,
  parseLaunch,
  Plugin,
  Probe,
  Sample,
} from "../../gst.ts";
import { playToEnd } from "./support.ts";

Deno.test("each wrapper holds one reference", () => {
  using buffer = Buffer.from(new Uint8Array(4));
  assertEquals([buffer.refCount, buffer.writable], [1, true]);
  {
    using sample = Sample.from(buffer, "application/x-test");
    using again = sample.buffer()!;
    assertEquals([again.refCount, buffer.writable], [3, false]);
    assertEquals(String(sample.caps()), "application/x-test");
  }
  assertEquals([buffer.refCount, buffer.writable], [1, true]);
});

Deno.test("writing to a shared buffer copies it first", () => {
  using original = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40, duration: 20 });
  using changed = original.share();
  changed.write(Uint8Array.of(9), 1);
  changed.timestamp = undefined;
  assertEquals([[...original.bytes()], original.timestamp], [[1, 2, 3], 40]);
  assertEquals([[...changed.bytes()], changed.timestamp, changed.duration], [
    [1, 9, 3],
    undefined,
    20,
  ]);
  assert(original.writable && changed.writable);
  assertThrows(() => changed.write(Uint8Array.of(1, 2), 2), RangeError);
  assertEquals(Buffer.from(new Uint8Array()).size, 0);
});

Deno.test("caps are parsed, compared, and copied on write", () => {
  using caps = Caps.parse("video/x-raw(memory:NVMM),format={I420,NV12},width=[16,64]");
  assertEquals(caps.structures(), [{
    name: "video/x-raw",
    features: ["memory:NVMM"],
    fields: { format: ["I420", "NV12"], width: "[ 16, 64 ]" },
  }]);
  assert(!caps.canIntersect("video/x-raw"));
  using fixed = caps.intersect("video/x-raw(memory:NVMM),format=NV12,width=32");
  assertEquals([fixed.isFixed, fixed.isSubsetOf(caps), caps.isSubsetOf(fixed)], [
    true,
    true,
    false,
  ]);
  assertEquals([Caps.parse("ANY").isAny, caps.intersect("audio/x-raw").isEmpty], [true, true]);

  using wider = fixed.share();
  wider.setField("width", 128);
  assert(wider.equals("video/x-raw(memory:NVMM),format=NV12,width=128"));
  assertEquals(fixed.structures()[0].fields.width, 32);
  for (
    const text of [
      "video/x-raw,width=",
      "video/x-raw,width=[9,1]",
      "video/x-raw,framerate=[1/1,1/2]",
    ]
  ) {
    assertThrows(() => Caps.parse(text), ParseError, "caps");
  }
});

Deno.test("a sink's last sample outlives the pipeline", async () => {
  const pipeline = parseLaunch(
    "videotestsrc pattern=red num-buffers=1 ! video/x-raw,format=RGBA,width=1,height=1 ! fakesink name=out",
  );
  using sink = pipeline.element("out")!;
  assertEquals(Sample.lastOf(sink), undefined);
  await playToEnd(pipeline);
  using sample = Sample.lastOf(sink)!;
  await pipeline.close();
  assertEquals([...sample.buffer()!.bytes()], [255, 0, 0, 255]);
});

Deno.test("every getter of every wrapper throws after disposal", () => {
  using element = Element.make("identity");
  const wrappers: Handle[] = [
    Buffer.from(new Uint8Array(1)),
    Caps.parse("a"),
    Sample.from(Buffer.from(new Uint8Array(1)), "a"),
    Element.make("identity"),
    element.pad("src")!,
    Probe.count(element.pad("src")!),
    parseLaunch("fakesrc"),
    ElementFactory.find("identity")!,
    Plugin.load("coreelements"),
  ];
  for (const wrapper of wrappers) {
    wrapper[Symbol.dispose]();
    wrapper[Symbol.dispose]();
    assert(wrapper.disposed);
    const getters: string[] = [];
    for (let type = wrapper; type !== Object.prototype; type = Object.getPrototypeOf(type)) {
      for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
        if (get && name !== "disposed") getters.push(name);
      }
    }
    assert(getters.length > 0);
    for (const name of getters) assertThrows(() => Reflect.get(wrapper, name), DisposedError);
  }
});

Deno.test("a wrapper of the wrong class is refused before it reaches C", () => {
  using element = Element.make("identity");
  using caps = Caps.parse("a");
  // @ts-expect-error: caps are not a pad
  assertThrows(() => element.pad("src")!.link(caps), TypeError, "Expected a Pad");
  // @ts-expect-error: an element is not caps
  assertThrows(() => caps.equals(element), TypeError, "Expected a Caps");
});
