import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import {
  Caps,
  Element,
  parseLaunch,
  PropertyError,
  type PropertyInput,
  type Value,
} from "../../gst.ts";
import { script } from "./support.ts";

Deno.test("a property describes its type, range, default and choices", () => {
  using source = Element.make("videotestsrc");
  const { kind, type, owner, range, default: initial } = source.property("num-buffers")!;
  assertEquals([kind, type, owner, range, initial], ["integer", "gint", "GstBaseSrc", {
    min: -1,
    max: 2 ** 31 - 1,
  }, -1]);
  assertEquals(source.property("pattern")!.choices![1], {
    nick: "snow",
    value: 1,
    description: "Random (television snow)",
  });
  assertEquals(source.property("nothing"), undefined);

  using queue = Element.make("queue");
  assertEquals(queue.property("max-size-time")!.range, { min: 0, max: 2n ** 64n - 1n });
  assertEquals(queue.property("max-size-time")!.mutableIn, "playing");
  assertEquals(queue.property("current-level-bytes")!.writable, false);
  using parser = Element.make("rawvideoparse");
  assertEquals(parser.property("framerate")!.range, { min: "0/1", max: "2147483647/1" });
});

Deno.test("each kind of value comes back as it was set", () => {
  const cases: [string, string, PropertyInput, Value?][] = [
    ["fakesink", "sync", true],
    ["fakesink", "sync", "yes", true],
    ["fakesink", "ts-offset", -5],
    ["queue", "max-size-time", 2n ** 64n - 1n],
    ["queue", "max-size-time", "18446744073709551615", 2n ** 64n - 1n],
    ["videotestsrc", "foreground-color", "0xff00ff00", 0xff00ff00],
    ["videotestsrc", "pattern", "ball"],
    ["videotestsrc", "pattern", 1, "snow"],
    ["volume", "volume", 0.25],
    ["identity", "drop-probability", 0.1],
    ["identity", "drop-buffer-flags", ["live", "gap"]],
    ["identity", "drop-buffer-flags", "live+gap", ["live", "gap"]],
    ["rawvideoparse", "framerate", "30000/1001"],
    ["rawvideoparse", "framerate", 30, "30/1"],
    ["rawvideoparse", "plane-strides", [64, 32, 32]],
    ["capsfilter", "caps", "video/x-raw,width=2", "video/x-raw, width=(int)2"],
    ["v4l2src", "extra-controls", "c,gain=3", { name: "c", fields: { gain: 3 } }],
    ["filesrc", "location", "NULL"],
    ["filesrc", "location", null],
    ["playbin", "video-sink", "fakesink name=screen", "screen"],
  ];
  for (const [factory, name, input, expected = input as Value] of cases) {
    using element = Element.make(factory);
    element.set(name, input);
    assertEquals(element.get(name), expected, `${factory} ${name}`);
  }
});

Deno.test("caps and elements can be values", () => {
  using filter = Element.make("capsfilter");
  using caps = Caps.parse("audio/x-raw");
  filter.set("caps", caps);
  assertEquals(filter.get("caps"), "audio/x-raw");
  using player = Element.make("playbin");
  player.set("video-filter", filter);
  assertEquals(player.get("video-filter"), filter.name);
  using pad = filter.pad("src")!;
  assertThrows(() => player.set("video-sink", pad), PropertyError, "GstElement");
});

Deno.test("any text is itself in a string property", () => {
  using source = Element.make("filesrc");
  const text = fc.string({ unit: "grapheme" }).filter((it) => !it.includes("\0"));
  fc.assert(
    fc.property(text, (location) => {
      source.set("location", location);
      assertEquals(source.get("location"), location);
    }),
    { seed: 1, examples: [["\ufeffa"], ['"a"'], ["a\\"]] },
  );
});

Deno.test("setText reads text as the launch parser does", () => {
  for (
    const [factory, name, text] of [
      ["filesrc", "location", "NULL"],
      ["videotestsrc", "pattern", "18"],
      ["videotestsrc", "foreground-color", "-1"],
      ["videotestsrc", "foreground-color", "-16776961"],
      ["videotestsrc", "num-buffers", "010"],
      ["videotestsrc", "num-buffers", "max"],
      ["identity", "drop-buffer-flags", "live+gap/live/header"],
      ["identity", "drop-buffer-flags", "0x40"],
      ["volume", "volume", "1e-1"],
      ["rawvideoparse", "framerate", "25"],
      ["rawvideoparse", "plane-offsets", "<0,16>"],
    ]
  ) {
    using pipeline = parseLaunch(`${factory} name=it ${name}=${text}`);
    using parsed = pipeline.element("it")!;
    using element = Element.make(factory);
    element.setText(name, text);
    assertEquals(element.get(name), parsed.get(name), `${name}=${text}`);
  }
});

Deno.test("a refusal carries its facts and changes nothing", () => {
  using source = Element.make("videotestsrc");
  const fault = (name: string, value: PropertyInput) =>
    assertThrows(() => source.set(name, value), PropertyError, name).fault;

  const { problem, owner, value, range } = fault("num-buffers", -2);
  assertEquals([problem, owner, value, range], ["out-of-range", "videotestsrc", -2, {
    min: -1,
    max: 2 ** 31 - 1,
  }]);
  for (const big of [2 ** 32 + 1, "4294967297", 2n ** 70n]) {
    assertEquals(fault("num-buffers", big).problem, "out-of-range");
  }
  for (const bad of [1.5, NaN, "many", true, null, [1]]) {
    assertEquals(fault("num-buffers", bad).problem, "invalid");
  }
  assertEquals(fault("pattern", "bal").choices!.includes("ball"), true);
  assertEquals(fault("pattern", 999).problem, "invalid");
  assertEquals(fault("patern", 1).choices!.includes("pattern"), true);
  source.set("num-buffers", 3, { dryRun: true });
  assertEquals([source.get("num-buffers"), source.get("pattern")], [-1, "smpte"]);

  using queue = Element.make("queue");
  assertThrows(() => queue.set("current-level-bytes", 1), PropertyError, "read-only");
  assertThrows(() => queue.set("max-size-buffers", -1), PropertyError, "from 0 to 4294967295");
});

Deno.test("a property that is fixed while running is refused then", async () => {
  await using pipeline = parseLaunch("filesrc name=in location=/dev/zero ! fakesink sync=true");
  using source = pipeline.element("in")!;
  await pipeline.setState("paused");
  const error = assertThrows(() => source.set("location", "/dev/null"), PropertyError, "paused");
  assertEquals(error.fault.problem, "wrong-state");
});

Deno.test("a child's property is reached through its parent", () => {
  using pipeline = parseLaunch("videotestsrc ! compositor name=mix ! fakesink");
  using mixer = pipeline.element("mix")!;
  mixer.set("sink_0::xpos", 12);
  assertEquals(pipeline.get("mix::sink_0::xpos"), 12);
  assertThrows(() => mixer.set("sink_0::alpha", 2), PropertyError, "from 0 to 1");
  assertThrows(() => mixer.get("sink_9::xpos"), PropertyError, "no property");
});

Deno.test("bad input of any kind makes GLib print nothing, and needs only --allow-ffi", async () => {
  const { code, stdout, stderr } = await script("bad_input", [], { G_DEBUG: "" }, ["--allow-ffi"]);
  assertEquals({ code, stderr }, { code: 0, stderr: "" });
  assertEquals(Number(stdout) > 1000, true, stdout);
});
