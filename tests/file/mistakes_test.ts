// What a file with mistakes is told.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import fc from "fast-check";
import { CheckError, loadPipeline, PipelineError } from "gstpipe";
import { LIMITS } from "../../dsl/file/limits.ts";
import { loadSource } from "../../dsl/file/load.ts";
import { Source } from "../../dsl/file/source.ts";
import { ROOT, scratch } from "../support/system.ts";
import { assertMistakes, load, mistakes } from "./support.ts";

Deno.test("mistakes of every kind are reported together, in the file's order", async () => {
  await assertMistakes(
    `vars: { title: a }
from:
  image: absent.png
  fsp: 30
  duration: 5
steps:
  - text: Hello \${titel}
    color: #ff0000
  - element: videoflop
  - element: videoflip
    videoDirektion: horiz
    qos: [{}]
  - resise: { width: 3 }
to:
  file: out.mp4
  file: other.mp4`,
    /^3:10: Cannot read ".*absent.png"/,
    /^4:3: "fsp" .*did you mean "fps"/,
    /^5:13: "duration" must be a duration with a unit/,
    /^7:17: The variable "titel" is not set. Did you mean "title"/,
    /^8:5: "color" has no value. A "#" starts a comment/,
    /^9:14: .*"videoflop". Did you mean "videoflip"/,
    /^11:5: .*Did you mean "video-direction"/,
    /^12:10: "qos" must be/,
    /^13:5: "resise" is not a step. Did you mean "resize"/,
    /^16:3: "file" is a duplicate key: line 15/,
  );
});

Deno.test("the caret stands under the mistake, past wide letters and in a long line", async () => {
  const [wide] = await mistakes("from: test\nsteps: [{ text: 日本, x: a }]\nto: fake");
  assertEquals(wide.split("\n").slice(1), [
    "  2 | steps: [{ text: 日本, x: a }]",
    `    | ${" ".repeat(25)}^`,
  ]);
  const steps = [...Array(300).fill("queue"), "qeue", ...Array(300).fill("queue")];
  const [long] = await mistakes(JSON.stringify({ from: "test", steps, to: "fake" }));
  const [, line, caret] = long.split("\n");
  assert(line.length < 160 && line.startsWith('"qeue"', caret.indexOf("^")), long);
});

const SINGLE: Record<string, [string, RegExp]> = {
  "tabs": ["from:\n\ttest:\nto: fake", /^2:1: .*tab/],
  "a no-break space": ["from:\u00a0test\nto: fake", /^1:1: .*no-break space/],
  "a bare variable in braces": ["from: { test: , width: ${w} }\nto: fake", /^1:.*in quotes/],
  "a colon in text": ["from: test\nsteps:\n- text: Note: a\nto: fake", /^3:9: .*in quotes/],
  "a Windows path": ['from:\n  image: "C:\\Users\\a.png"\nto: fake', /^2:13: A backslash/],
  "an open quote": ['from: test\nsteps:\n- text: "a\nto: fake\n', /^3:9: .*closing "quote/],
  "an open brace": ["from: { test: \nto: fake\n", /^1:7: .*end with a }/],
  "a JSON comment": ['// job\n{ "from": "test" }', /^1:1: A comment starts with #/],
  "an empty file": ["# nothing\n", /^The file is empty/],
  "two documents": ["from: test\nto: fake\n---\nfrom: test", /^3:1: .*one pipeline/],
  "a launch line": ["videotestsrc ! fakesink", /gstpipe import/],
  "a newer version": ["version: 2\nfuture: 1", /^1:10: The file is version 2.*Upgrade/],
  "a bad version": ["version: one\nfrom: test\nto: fake", /^1:10: "version" must be 1/],
  "a misspelt key": ["form: test\nto: fake", /^1:1: .*Did you mean "from"/],
  "a null for text": ["from: test\nsteps:\n- text: null\nto: fake", /^3:9: "text" has no value/],
  "a no-break space after a colon": [
    "from: test\nsteps:\n- text:\u00a0Hello\nto: fake",
    /^3:3: .*Column 8 holds a no-break space/,
  ],
  "a key that is near none": [
    "from: { uri: rtsp://h.invalid, duration: 1s }\nto: fake",
    /^(?!.*mean).*"audio"/,
  ],
  "no sink": ["from: test", /needs a "to"/],
  "a path for a sink": ["from: test\nto: out.mp4", /^2:5: .*"file: out.mp4"/],
  "a URL for a path": ["from:\n  file: https://h.invalid/a.mp4\nto: fake", /^2:9: .*not a URL/],
  "a source as a step": ["from: test\nsteps: [camera]\nto: fake", /^2:9: .*under "from"/],
  "a forgotten dash": ["from: test\nsteps:\n  queue:\n  convert:\nto: fake", /^4:3: .*two steps/],
  "options under a path": ["from:\n  image:\n    fps: 3\nto: fake", /^2:3: .*beside it/],
  "an option twice": ["from: { test: { fps: 3 }, fps: 4 }\nto: fake", /^1:27: .*twice/],
  "a property twice": [
    "from: { element: fakesrc, numBuffers: 1, num-buffers: 2 }",
    /^1:42: .*same property/,
  ],
  "frames": ["from: test\nto: frames", /^2:5: "frames" needs code/],
  "a fallback in a branch": [
    "from: test\nto:\n  steps:\n    - fallback: test\n  to: fake",
    /^4:7: A fallback cannot stand in a branch/,
  ],
  "a reference as a step": ["from: test\nsteps: [ref: a.]\nto: fake", /^2:9: .*starts or ends/],
  "pads with no element": [
    "from: { element: fakesrc }\nsteps: [ref: .a, ref: .b, ref: .c]\nto: { element: fakesink }",
    /no element beside it/,
  ],
  "an unknown reference": ["from: test\nto:\n  ref: mux.", /^3:8: No element is named "mux"/],
  "a merge into nothing": ["from: { merge: [test] }\nto: fake", /^1:9: .*into/],
  "a tag": ["from: !!js/function a\nto: fake", /^1:21: .*no tags/],
  "an alias of itself": ["from: test\nto: &a [*a]", /^2:9: No anchor/],
  "a broken variable": ["from: test\nsteps: [text: 'a ${']\nto: fake", /^2:18: .*"\$\$\{"/],
  "the environment": ["from: test\nsteps: [text: '${HOME}']\nto: fake", /"HOME" is not set/],
  "a link that cannot be": [
    "from: { element: audiotestsrc }\nsteps:\n  - element: videoflip\nto: { element: fakesink }",
    /^3:14: Cannot link/,
  ],
  "a slide with no time": [
    "from: { slides: [image: /dev/null] }\nto: fake",
    /"duration" is missing/,
  ],
  "a slide that is too short": [
    "from:\n  slides:\n    - image: /dev/null\n      duration: 1ms\nto: fake",
    /^4:7: Slide 1 lasts 1ms/,
  ],
};
for (const [name, [content, expected]] of Object.entries(SINGLE)) {
  Deno.test(`one message for ${name}`, () => assertMistakes(content, expected));
}

Deno.test("a legacy code page, and what is not text, are refused by name", async () => {
  const latin1 = Uint8Array.from("from: test\nsteps: [text: Zürich]", (c) => c.charCodeAt(0));
  await assertMistakes(latin1, /^2:16: This is not UTF-8.*legacy code page/);
  await assertMistakes(Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13), /not text/);
  await assertRejects(() => loadPipeline(`${ROOT}/absent.yaml`), CheckError, "no such file");
  await assertRejects(() => loadPipeline(ROOT), CheckError, "it is a folder");
});

Deno.test("setting a variable that the file does not know offers the nearest", async () => {
  assertEquals(await mistakes("vars: { title: a }\nfrom: test\nto: fake", { titel: "b" }), [
    'The file has no variable "titel" to set. Did you mean "title"?',
  ]);
});

Deno.test("the names of Object's own members are names like any other", async () => {
  await assertMistakes(
    "__proto__: { polluted: 1 }\nfrom: { test: , constructor: 1 }\n" +
      "steps: [toString, text: '${valueOf}']\nto: fake",
    /^1:1: "__proto__" cannot be a key/,
    /^2:17: "constructor" is not an option/,
    /^3:9: "toString" is not a step/,
    /^3:26: The variable "valueOf" is not set/,
  );
  assert(!("polluted" in {}));
});

Deno.test("no message or excerpt shows a secret", async () => {
  const files = [
    "from: { uri: 'rtsp://admin:S3CRET@h.invalid/a', audoi: no }\nto: fake",
    "from:\n  uri: rtsp://admin:S3CRET word@h.invalid/a: b",
    "from: test\nto: { rtsp: , user: a, pasword: S3CRET }",
    'from: test\nto:\n  rtsp:\n    password: "S3CRET\n',
    "from: test\nto:\n  rtsp:\n    password: !S3CRET",
    "from: test\nto:\n  rtsp:\n    password: |S3CRET",
    "from: test\nto:\n  rtmp: h.invalid/app/S3CRET",
    "from: test\nto: { rtmp: 'rtmp://h.invalid/app/S3CRET', qualty: 1 }",
    "from: test\nto: { srt: 'srt://h.invalid:1?passphrase=S3CRET', qualty: 1 }",
    '{"vars":{"k":"S3CRET"},"from":"tset","to":{"rtmp":"rtmp://h.invalid/app/${k}"}}',
    "from: { element: rtspsrc, user-pw: S3CRET, latncy: 0 }",
  ];
  for (const file of files) {
    const shown = (await mistakes(file)).join("\n");
    assert(!shown.includes("S3CRET") && shown.includes("***"), shown);
  }
});

Deno.test("a file past a limit is refused, and one within it is not", async () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
  await assertMistakes(["x-0: &a0 a", ...doubling].join("\n"), /limit of 500000 values/);
  const nesting = Array.from({ length: 200 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}]`);
  await assertMistakes(["x-0: &a0 a", ...nesting].join("\n"), /nested more than 100/);
  await assertMistakes("[".repeat(1_000_000), /^1:10\d: .*nested more than 100/);
  await assertMistakes("- ".repeat(1_000_000), /nested more than 100/);
  await assertMistakes(
    `vars: { a: ${"a".repeat(100_000)} }\nfrom: ${"${a}".repeat(100_000)}`,
    /16000000 characters/,
  );
  await assertMistakes("#".repeat(LIMITS.bytes + 1), /larger than 8 MiB/);

  const slides = "  - *slide\n".repeat(10_000);
  const show = await load(
    `x-a: &slide { image: a.png, duration: 1s }\nto: fake\nfrom:\n  slides:\n${slides}`,
  );
  assertEquals((show.toJSON().from as { slides: unknown[] }).slides.length, 10_000);
});

Deno.test("an error while it runs names the line of the element that failed", async () => {
  await using dir = await scratch();
  Deno.writeTextFileSync(dir("a.png"), "no picture");
  Deno.writeTextFileSync(dir("a.yaml"), "to: fake\nfrom:\n  image: a.png");
  const job = await loadPipeline(dir("a.yaml"));
  const ways = [() => job.run(), async () => await (await job.start()).done];
  for (const way of ways) {
    const error = await assertRejects(way, PipelineError);
    assertMatch(error.message, /a\.yaml:3:10: .*a\.png.*\n {2}3 \| {3}image: a\.png\n/s);
  }
  Deno.removeSync(dir("a.png"));
  for (const way of ways) {
    assertEquals((await assertRejects(way, CheckError, "a.yaml:3:10: ")).kind, "not-found");
  }
});

Deno.test("a damaged file either loads or is told why not", async () => {
  const samples = ["live.yaml", "short_forms.yaml", "chains.json"]
    .map((name) => Deno.readTextFileSync(`${ROOT}/tests/file/v1/${name}`).split(/\b/));
  const words = [...new Set(samples.flat()), "[]", "{}", "~", "*style", "\n", "? ", ""];
  const edit = fc.tuple(fc.nat(), fc.constantFrom(...words));
  let loaded = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...samples),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async ([...parts], edits) => {
        for (const [at, word] of edits) parts[at % parts.length] = word;
        await loadSource(new Source("f", parts.join("")), "/absent", new Map()).then(
          () => loaded++,
          (error) =>
            assert(error instanceof CheckError && /^f:/.test(error.problems[0].message), error),
        );
      },
    ),
    { seed: 6, numRuns: 200 },
  );
  assert(loaded > 0);
});
