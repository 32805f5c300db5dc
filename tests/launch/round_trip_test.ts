import { assertEquals, assertThrows } from "@std/assert";
import { compile } from "../../dsl/compiler/compile.ts";
import { graphFromLines } from "../../dsl/builders/from_launch.ts";
import { parseLaunch } from "../../dsl/launch/parse.ts";
import { printLaunch } from "../../dsl/launch/print.ts";
import { parseShellLine } from "../../dsl/launch/shell.ts";
import { el, launch, LaunchSyntaxError, src } from "../../mod.ts";
import { PASTED_LINES } from "./support/corpus.ts";
import { descriptions } from "./support/descriptions.ts";
import { realPipeline, realValue } from "./support/real.ts";
import { anyText, holds } from "./support/texts.ts";

Deno.test("launch(text) prints as the same pipeline", () => {
  const check = (text: string) =>
    assertEquals(realPipeline(String(launch(text))), realPipeline(text));
  holds(descriptions, 200, check);
  for (const line of PASTED_LINES) check(printLaunch(parseShellLine(line).lines));
});

Deno.test("launch(text) adds nothing to a tidy line", () => {
  for (
    const text of [
      'a x="b c" y=NULL z=007 Odd_name=1 camelCase=2 @preset=P\\ Q',
      "a .x,y : v/w,n=1 ! .z b.( name=n c ) ! .in d ! n.p,q file:///f ! n.",
    ]
  ) assertEquals(String(launch(text)), text);
});

Deno.test("any file name stays a file name in String(pipeline)", () => {
  holds(anyText, 1000, (location) => {
    const text = String(src.from(el.filesrc({ location })).to(el.fakesink()));
    assertEquals(realValue(text, "location"), location);
  });
});

Deno.test("a name that GStreamer would give works in every run of a process", async () => {
  const text = "fakesrc num-buffers=1 ! tee ! queue ! tee ! queue ! fakesink " +
    "tee0. ! queue ! fakesink ( tee1. ! queue ! fakesink )";
  await launch(text).run();
  await launch(text).run();
});

Deno.test("each pair of two lists of pads is a link", () => {
  const { links } = compile(graphFromLines(parseLaunch("a .p,q ! .r,s b ! c .t,u ! d")));
  assertEquals(
    links.map(({ from, to }) => [from.element, from.pad, to.element, to.pad].join()),
    ["0,p,1,r", "0,q,1,s", "1,,2,", "2,t,3,"],
  );
});

Deno.test("text that would crash GStreamer's parser never reaches it", () => {
  assertThrows(() => launch("t.src ! queue ! "), LaunchSyntaxError);
});
