import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { LaunchSyntaxError, parseLaunch } from "../../dsl/launch/parse.ts";
import { printLaunch } from "../../dsl/launch/print.ts";
import { parseShellLine, printShellLine } from "../../dsl/launch/shell.ts";
import { PASTED_LINES } from "./support/corpus.ts";
import { descriptions } from "./support/descriptions.ts";
import { element, realPipeline } from "./support/real.ts";
import { anyText, AWKWARD_TEXTS, holds } from "./support/texts.ts";

function sh(script: string, cwd?: string): string {
  const { success, stdout, stderr } = new Deno.Command("sh", { args: ["-c", script], cwd })
    .outputSync();
  assert(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

/**
 * The text that the real gst-launch-1.0 hands to GStreamer's parser when sh runs `line`, from its
 * debug log. A word that is no element goes first, so that it stops before it plays anything.
 */
function realDescription(line: string): string {
  const command = line.replace("gst-launch-1.0", "gst-launch-1.0 not-an-element ! fakesink");
  const log = sh(`exec 2>&1; GST_DEBUG=GST_PIPELINE:4 LC_ALL=C.UTF-8 ${command}\ntrue`);
  assert(!log.includes("Setting pipeline"), log);
  return /description 'not-an-element ! fakesink ([^]*?) '\n/.exec(log)![1];
}

Deno.test("pasted lines build what sh and gst-launch-1.0 build, and print back", () => {
  for (const line of PASTED_LINES) {
    const wanted = realPipeline(realDescription(line.replace(" --gst-debug-level 0", "")));
    const { lines } = parseShellLine(line);
    assertEquals(realPipeline(printLaunch(lines)), wanted, line);
    assertEquals(realPipeline(realDescription(printShellLine(lines))), wanted, line);
  }
});

Deno.test("generated pipelines survive a shell line", () => {
  holds(descriptions, 40, (text) => {
    const line = printShellLine(parseLaunch(text));
    assertEquals(realPipeline(realDescription(line)), realPipeline(text));
    assertEquals(realPipeline(printLaunch(parseShellLine(line).lines)), realPipeline(text));
  });
});

Deno.test("a printed line writes files of any name", () => {
  const texts = [...AWKWARD_TEXTS, ...fc.sample(anyText, { seed: 1, numRuns: 150 })];
  const names = new Set(texts.map((text) => text.replaceAll("/", "|")));
  for (const reserved of ["", ".", ".."]) names.delete(reserved);
  const lines = Array.from(names, (location) => [
    element("fakesrc", { "num-buffers": 1 }),
    element("filesink", { location }),
  ]);
  const folder = Deno.makeTempDirSync();
  try {
    sh(`LC_ALL=C.UTF-8 ${printShellLine(lines)}`, folder);
    assertEquals(new Set(Array.from(Deno.readDirSync(folder), ({ name }) => name)), names);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});

Deno.test("any string is read back from a shell line and from a bare description", () => {
  holds(anyText, 2000, (value) => {
    const lines = [[element("a", { value }), element("b")]];
    for (const text of [printShellLine(lines), printLaunch(lines)]) {
      assertEquals(printLaunch(parseShellLine(text).lines), printLaunch(lines));
    }
  });
});

Deno.test("what surrounds the pipeline is dropped or kept as flags", () => {
  const cases: [string, string[]][] = [
    ["a ! b", []],
    ["$ a ! b", []],
    ["a \\\n ! b", []],
    ["\ufeff# try this\n\ngst-launch-1.0 a ! b\n", []],
    ["$ GST_DEBUG=3 P=$PWD/x sudo -E /usr/bin/gst-launch-1.0 -ev a ! b", ["-ev"]],
    ["pi@board:~/cam $ gst-launch-1.0 a ! b", []],
    ["gst-launch-1.0 --gst-debug=*:3 -X caps a ! b -q", ["--gst-debug=*:3", "-X", "caps", "-q"]],
    ["gst-launch-1.0 --gst-plugin-path build -- a ! b", ["--gst-plugin-path", "build"]],
    ["gst-launch-1.0 a \\\r\n ! \\  \r\n b\r\n", []],
    ["gst-launch-1.0 a !\n b", []],
    ["gst-launch-1.0 a ! b >'my log' 2>&1 & # later", []],
    ["gst-launch-1.0 a ! b&>/dev/null;", []],
    ['gst-launch-1.0 "a ! b"', []],
  ];
  const lines = [[element("a"), element("b")]];
  for (const [line, flags] of cases) assertEquals(parseShellLine(line), { lines, flags }, line);
  assertEquals(printShellLine(lines), "gst-launch-1.0 -e a ! b");
  assertEquals(printShellLine(lines, ["-X", "a b"]), "gst-launch-1.0 -X 'a b' a ! b");
});

Deno.test("what needs a shell is refused at its place", () => {
  const cases: [string, string, string][] = [
    ["a x=$FILE", "$FILE", "expand"],
    ['a x="in ${DIR}"', "${DIR}", "expand"],
    ["a x=~/v.mp4", "~", "expand"],
    ["a x=`date`", "`", "run it"],
    ['a x="$(date)"', "$(", "run it"],
    ["a x=“b c”", "“", "typographic"],
    ["a\u00a0! b", "\u00a0", "no-break"],
    ["–v a", "–", "options"],
    ["a ! b | tee log", "|", "pipe"],
    ["a u=http://h/?b=1&c=2", "&", "single quotes"],
    ["a r=<1,2> ! b", "<", "redirection"],
    ["a\nls", "\n", "second command"],
    ["a x='b", "'", "not closed"],
    ["a -X", "-X", "no value"],
    ["a 'x=b c' ! ! d", "! d", "each side"],
  ];
  for (const [text, place, message] of cases) {
    const line = `gst-launch-1.0 ${text}`;
    const error = assertThrows(() => parseShellLine(line), LaunchSyntaxError, message, text);
    assertEquals(error.offset, line.indexOf(place, 14), text);
  }
  assertThrows(() => parseShellLine("filesrc location=$FILE"), LaunchSyntaxError, "expand");
  assertThrows(() => parseShellLine("a ! b\nc ! ! d"), LaunchSyntaxError, "each side");
  assertThrows(() => parseShellLine("ssh pi gst-launch-1.0 a"), LaunchSyntaxError, '"ssh"');
  assertThrows(() => parseShellLine("gst-launch-1.0 -v"), LaunchSyntaxError, "empty");
});

Deno.test("damaged lines are read or refused, and nothing else", () => {
  const damage = fc.tuple(fc.constantFrom(...PASTED_LINES), fc.nat(200), fc.nat(9), anyText);
  holds(damage, 5000, ([line, at, cut, text]) => {
    const damaged = line.slice(0, at) + text + line.slice(at + cut);
    try {
      printShellLine(parseShellLine(damaged).lines);
    } catch (error) {
      if (!(error instanceof LaunchSyntaxError)) throw error;
      assert(error.offset >= 0 && error.offset <= damaged.length);
    }
  });
});
