import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import fc from "fast-check";
import { LaunchSyntaxError, MAX_BIN_DEPTH, parseLaunch } from "../../dsl/launch/parse.ts";
import { printLaunch } from "../../dsl/launch/print.ts";
import type { Settings } from "../../dsl/launch/syntax.ts";
import { ParseError } from "../../ffi/mod.ts";
import { descriptions } from "./support/descriptions.ts";
import { element, realPipeline, realValue } from "./support/real.ts";
import { anyText, holds } from "./support/texts.ts";

function settingsOf(text: string): Settings {
  const [[first]] = parseLaunch(text);
  return first.kind === "element" ? first.properties : {};
}

/** The result, or nothing if `read` refuses with an error of this class. */
function unlessRefused<T>(refusal: new (...args: never[]) => Error, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof refusal)) throw error;
  }
}

Deno.test("every kind of item is read", () => {
  const text = "a .x,y : v/w,n=1 ! .z b.( name=n c @preset=P\\ Q ) ! .in d ! m.p,q file:///f ! m.";
  assertEquals(parseLaunch(text), [[
    element("a"),
    { kind: "ref", pads: ["x", "y"] },
    { kind: "linkAll" },
    { kind: "caps", caps: "v/w,n=1" },
    { kind: "ref", pads: ["z"] },
    {
      kind: "bin",
      type: "b",
      properties: { name: "n" },
      chains: [[element("c", { "@preset": "P Q" })]],
    },
    { kind: "ref", pads: [] },
    { kind: "ref", pads: ["in"] },
    element("d"),
    { kind: "ref", name: "m", pads: ["p", "q"] },
  ], [{ kind: "handler", uri: "file:///f" }, { kind: "ref", name: "m", pads: [] }]]);
  assertEquals(printLaunch(parseLaunch(text)), text);
});

Deno.test("a value is a number or a boolean only if it prints the same", () => {
  assertEquals(
    settingsOf('e a=5 b=-0.5 c=true d=NULL e=05 f=1.0 g=TRUE h="5" i=9007199254740993 j=NaN k=-0'),
    {
      ...{ a: 5, b: -0.5, c: true, d: null },
      ...{ e: "05", f: "1.0", g: "TRUE", h: "5", i: "9007199254740993", j: "NaN", k: "-0" },
    },
  );
  assertEquals(Object.keys(settingsOf("e __proto__=1")), ["__proto__"]);
});

Deno.test("any printed string is read back", () => {
  holds(anyText, 3000, (value) => {
    assertEquals(String(settingsOf(printLaunch([[element("e", { value })]])).value), value);
  });
});

Deno.test("raw values mean what they mean to GStreamer", () => {
  let compared = 0;
  // GStreamer's lexer and its grammar disagree on whether a vertical tab is a space.
  holds(anyText.filter((raw) => !raw.includes("\v")), 4000, (raw) => {
    const text = `filesrc location=${raw}`;
    const real = unlessRefused(ParseError, () => realValue(text, "location"));
    if (real === undefined) return;
    const settings = unlessRefused(LaunchSyntaxError, () => settingsOf(text));
    // Outside a value, GStreamer takes a byte over 127 for the end and drops the rest unseen.
    if (settings === undefined && /\P{ASCII}/u.test(raw)) return;
    const location = settings?.location;
    assertEquals(location === null ? null : String(location), real);
    compared++;
  });
  assert(compared > 1000);
});

Deno.test("generated descriptions build the same pipeline after parsing and printing", () => {
  holds(descriptions, 300, (text) => {
    assertEquals(realPipeline(printLaunch(parseLaunch(text))), realPipeline(text));
  });
});

const soup = fc.array(
  fc.constantFrom(
    ...["fakesrc ! ", " ! fakesink", "queue", "queue ! ", " ! queue", "tee name=t ", "t.", "bin"],
    ...[" ", " ", " ", "!", ":", "(", " )", ".", ",", ";", "\\", '"', "'", "=", "\n", ".src"],
    ...[".sink ", "a/b", "! a/b !", "silent=true", "file:///a"],
  ),
  { maxLength: 7, size: "max" },
).map((parts) => parts.join(""));

Deno.test("token soup is accepted and refused as GStreamer does", () => {
  let accepted = 0;
  holds(soup, 6000, (text) => {
    const ours = unlessRefused(LaunchSyntaxError, () => parseLaunch(text));
    // GStreamer 1.22 crashes on some faults that follow a reference, such as "t. ! queue !".
    if (ours === undefined && text.includes(".")) return;
    let real;
    try {
      real = realPipeline(text);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      if (error.problem === "syntax") assertEquals(ours, undefined);
      return;
    }
    assertEquals(ours && realPipeline(printLaunch(ours)), real);
    accepted++;
  });
  assert(accepted > 100);
});

Deno.test("whatever is read can be printed and read again", () => {
  const texts = fc.array(fc.oneof(soup, anyText, descriptions), { maxLength: 3 });
  holds(texts, 3000, (parts) => {
    const lines = unlessRefused(LaunchSyntaxError, () => parseLaunch(parts.join(" ")));
    if (lines) assertEquals(parseLaunch(printLaunch(lines)).length, lines.length);
  });
});

Deno.test("a fault is reported with its place, cause and cure", () => {
  const cases: [string, number, string][] = [
    ["  ", 0, "empty"],
    ["a ! ! b", 4, "each side"],
    ["a !", 3, "end of the pipeline"],
    ["a | b", 2, 'with "!"'],
    ["a ! video/x-raw", 4, "Caps stand between"],
    ["a ! 'video/x-raw' ! b", 4, "for a shell"],
    ["a ! x=1", 4, "follows its element"],
    ["a x=", 2, "no value"],
    ["a ( b x=1)", 2, "not closed"],
    ["a )", 2, 'add its "("'],
    ["( )", 0, "empty"],
    ["a ! t. ! b", 7, "ends its line"],
    ["t.", 2, "must be linked"],
    ['a x="\\"b c\\""', 4, "quoted twice"],
    ["a x=\0", 4, "NUL"],
    ["a @preset=b @preset=c", 12, "one preset"],
  ];
  for (const [text, offset, message] of cases) {
    const error = assertThrows(() => parseLaunch(text), LaunchSyntaxError, message, text);
    assertEquals(error.offset, offset, text);
    assertStringIncludes(error.message, error.cause);
    assertStringIncludes(error.message, error.cure);
  }
});

Deno.test("nesting is limited and length is not", () => {
  const nested = (depth: number) => "( ".repeat(depth) + "a" + " )".repeat(depth);
  assertEquals(printLaunch(parseLaunch(nested(MAX_BIN_DEPTH))), nested(MAX_BIN_DEPTH));
  assertThrows(() => parseLaunch(nested(100_000)), LaunchSyntaxError, "nest");

  // Each of these would take hours if a token rescanned the rest of the text.
  const many = 200_000;
  assertEquals(parseLaunch("a" + " ! a".repeat(many))[0].length, many + 1);
  assertEquals(parseLaunch("a" + " : a".repeat(many))[0].length, 2 * many + 1);
  assertEquals(parseLaunch("a ! t.p" + ",p".repeat(many)).length, 1);
  assertEquals(parseLaunch("a" + ' b="c'.repeat(2 * many + 1).replaceAll('"', '\\"')).length, 1);
  assertEquals(parseLaunch("a ! b/c" + "; b/c".repeat(many) + " ! d")[0].length, 3);
});
