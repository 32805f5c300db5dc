import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { printLaunch, quoteCapsString } from "../../dsl/launch/print.ts";
import type { Item, Line, Scalar } from "../../dsl/launch/syntax.ts";
import { Caps, parseLaunch, type Value } from "../../ffi/mod.ts";
import { element, realValue } from "./support/real.ts";
import { anyText, AWKWARD_TEXTS, holds } from "./support/texts.ts";

const caps = (caps: string): Item => ({ kind: "caps", caps });
const [src, sink] = [element("fakesrc"), element("fakesink")];

/** The caps of the one filter that GStreamer builds from a line. */
function realFilter(line: Line): Caps {
  using pipeline = parseLaunch(printLaunch([line]));
  using held = new DisposableStack();
  const children = pipeline.children().map((child) => held.use(child));
  assertEquals(children.map((it) => it.factoryName).sort(), ["capsfilter", "fakesink", "fakesrc"]);
  return Caps.parse(String(children.find((it) => it.factoryName === "capsfilter")!.get("caps")));
}

Deno.test("values are quoted only where needed", () => {
  const cases: [Scalar, string][] = [
    ["dir/frame%05d.png", "dir/frame%05d.png"],
    ["写真.png", "写真.png"],
    ["a b.png", '"a b.png"'],
    ['say "hi"', '"say \\"hi\\""'],
    ["", '""'],
    ["NULL", '"\\"NULL\\""'],
    [null, "NULL"],
    [-0.5, "-0.5"],
    [true, "true"],
  ];
  for (const [value, text] of cases) {
    assertEquals(printLaunch([[element("e", { p: value })]]), `e p=${text}`);
  }
});

Deno.test("any string comes back whole from GStreamer's parser", () => {
  const check = (location: string) => {
    const line = [element("filesrc", { location, name: "a b" }), element("filesink", { location })];
    assertEquals(realValue(printLaunch([line]), "location"), location);
  };
  AWKWARD_TEXTS.forEach(check);
  holds(anyText, 5000, check);
});

Deno.test("values that are not strings reach their properties", () => {
  const cases: [string, string, Scalar, Value][] = [
    ["videotestsrc", "pattern", "ball", "ball"],
    ["videotestsrc", "is-live", true, true],
    ["videotestsrc", "timestamp-offset", 2 ** 53 - 1, 2 ** 53 - 1],
    ["queue", "max-size-time", "18446744073709551615", 2n ** 64n - 1n],
    ["videobalance", "hue", -1e-7, -1e-7],
    ["aspectratiocrop", "aspect-ratio", "16/9", "16/9"],
    ["identity", "drop-buffer-flags", "gap+header", ["header", "gap"]],
    ["capsfilter", "caps", 'a/b, c="d!e"', 'a/b, c=(string)"d\\!e"'],
    ["souphttpsrc", "extra-headers", 'h, a=(string)"b\\ c"', { name: "h", fields: { a: "b c" } }],
    ["audioconvert", "mix-matrix", "<<(float)0.5, (float)1>>", [[0.5, 1]]],
    ["textoverlay", "font-desc", "Sans 12", "Sans 12"],
    ["udpsrc", "multicast-iface", null, null],
  ];
  for (const [factory, name, value, wanted] of cases) {
    assertEquals(realValue(printLaunch([[element(factory, { [name]: value })]]), name), wanted);
  }
});

Deno.test("any string comes back whole from a caps field", () => {
  const check = (text: string) => {
    const quoted = quoteCapsString(text);
    using filter = realFilter([src, caps(`a/b,one=${quoted},many=<${quoted},x>`), sink]);
    assertEquals(filter.structures()[0].fields, { one: text, many: [text, "x"] });
  };
  [...AWKWARD_TEXTS, "T", "no", "MAX", "min/1", "inf", "NaN", "BYTE_ORDER", "a:b"].forEach(check);
  holds(anyText, 1500, check);
});

Deno.test("caps that cannot stand bare become a capsfilter", () => {
  for (const text of ['a/b,c="d ! e"', 'a/b,c="d;e"', "a/b;", "ANY", "plain,a=1", "a/b;plain"]) {
    using filter = realFilter([src, caps(text), sink]);
    using wanted = Caps.parse(text);
    assertEquals(String(filter), String(wanted));
  }
  assertEquals(
    printLaunch([[src, caps("a/b"), caps("a/b,c=1"), caps("a/b,d=1")]]),
    "fakesrc ! a/b ! capsfilter caps=a/b,c=1 ! capsfilter caps=a/b,d=1",
  );
});

Deno.test("caps text cannot add an element", () => {
  holds(fc.tuple(anyText, anyText), 500, ([before, after]) => {
    try {
      realFilter([src, caps(`a/b${before} ! queue ! a/b${after}`), sink])[Symbol.dispose]();
    } catch (error) {
      if ((error as Error).name !== "ParseError") throw error;
    }
  });
});

Deno.test("what cannot be said is refused", () => {
  const cases: [Line, string][] = [
    [[element("filesrc", { location: "a\0b" })], "NUL"],
    [[element("filesrc", { location: "\ud800" })], "surrogate"],
    [[src, caps("a/b,c=\0"), sink], "NUL"],
    [[element("queue", { a: NaN })], "finite"],
    [[element("a ! b")], "an element's factory"],
    [[element("a", { "b=1 c": 2 })], "a property's name"],
    [[src, { kind: "ref", name: "my mux", pads: [] }], "an element to link to"],
    [[src, { kind: "ref", name: "m", pads: ["a b"] }], "a pad's name"],
    [[{ kind: "bin", type: "a b", properties: {}, chains: [[src]] }], "a bin's type"],
    [[{ kind: "handler", uri: "fakesrc ! fakesink" }], "scheme"],
    [[src, { kind: "ref", name: "t", pads: [] }, sink], "middle of a line"],
    [[src, { kind: "linkAll" }], "no element beside it"],
  ];
  for (const [line, message] of cases) assertThrows(() => printLaunch([line]), TypeError, message);
});

Deno.test("a URI stays one URI", () => {
  holds(anyText.map((text) => text.replace(/[%#?/]/g, "")), 500, (name) => {
    const text = printLaunch([[{ kind: "handler", uri: `file:///a${name}` }, sink]]);
    assertEquals(realValue(text, "location"), `/a${name}`);
  });
});
