// What is refused before any row runs, and what a row's values may be.
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import fc from "fast-check";
import { Remarks } from "../../cli/batch/remarks.ts";
import { CheckError } from "../../mod.ts";
import { CARD, cells, studio } from "./support.ts";

const COLOR = "from: { color: red, width: 32, height: 32, duration: 200ms }\n";
const named = (name: string) => `${COLOR}to: { file: "${name}" }`;

Deno.test("all rows are checked before any runs, and each mistake has its line", async () => {
  const good = Array.from({ length: 250 }, (_, n) => `n${n},,`);
  const rows = ['a,"re', 'd",', "b,,soon", "c,,", "../d,,", ...good, "c,blue,", "./c,,", "e,,soon"];
  await using dir = await studio({ "a.csv": `name,color,pause\n${rows.join("\n")}` });
  const { code, stderr, events } = await dir.batch();
  assertEquals([code, events.map(({ event }) => event)], [2, ["error"]]);
  assertEquals(
    events[0].problems.map(({ file, line }: Record<string, unknown>) => `${file}:${line}`),
    ["a.csv:2", "a.csv:4", "a.csv:6", "a.csv:257"],
  );
  assertMatch(stderr, /^a\.csv:2: a\.yaml:2:16: "color" must be a colour/);
  assertMatch(
    stderr,
    /^a\.csv:4: a\.yaml:3:\d+: .*sleep-time.*\n.*\n.*\n {2}The same on line 259\.$/m,
  );
  assertMatch(stderr, /^a\.csv:6: a\.yaml:5:9: "name" is "\.\.\/d", which leads the output out/m);
  assertMatch(
    stderr,
    /a\.csv:257: ".*\/out\/c\.mp4" is also the output of line 5\..*\n.* line 258/,
  );
  assert(!dir.list().includes("out"));
});

Deno.test("an output that another row writes or reads is found through links", async () => {
  await using dir = await studio({
    "a.yaml": 'from: { image: "${in}", duration: 1s }\nto: { file: "${out}.png" }',
    "a.csv": "in,out\nslate.png,here/a\nslate.png,there/a\nold.png,b\nslate.png,old\nold.png,c",
    "old.png": "",
  });
  Deno.mkdirSync(dir("here"));
  Deno.symlinkSync("here", dir("there"));
  const { code, stderr } = await dir.batch();
  assertEquals(code, 2);
  assertMatch(stderr, /a\.csv:3: ".*there\/a\.png" is also the output of line 2/);
  assertMatch(stderr, /a\.csv:5: ".*old\.png" is written here, and line 4 reads it/);
  assertMatch(stderr, /a\.csv:6: ".*old\.png" is read here, and line 5 writes it/);
});

Deno.test("a value in an output's name stays a value, or is refused", async () => {
  await using dir = await studio();
  const checker = await dir.checker(CARD);
  const kept = [
    "007",
    "a b",
    "100%d",
    "{n}",
    "${color}",
    "$${",
    "..",
    "a..b",
    "x/y",
    `"' ! \\`,
    "é",
  ];
  for (const name of [...kept, "é".repeat(125)]) {
    const { outputs } = await checker.check(cells({ name }));
    assertEquals(outputs, [`${checker.template.folder}/out/${name}.mp4`]);
  }
  const refused = {
    "../a": "out of the folder",
    "a/../../b": "out of the folder",
    "a/../b": "out of the folder",
    "/tmp/a": "out of the folder",
    "a\nb": "line break",
    "a\x1b[2J": "control character",
    "": '"name" is empty',
    " ": "without a name",
    ["é".repeat(126)]: "name would take 256 bytes",
    ["a/".repeat(2000) + "a"]: "path would take",
  };
  for (const [name, cause] of Object.entries(refused)) {
    await assertRejects(() => checker.check(cells({ name })), CheckError, cause);
  }
});

Deno.test("no values lead out of the folder that the file gives", async () => {
  await using dir = await studio();
  const piece = fc.constantFrom(".", "..", "/", "a", "", "data:a/b,", "file://", "\\", "~");
  const value = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(""));
  const folders = { "${a}${b}.mp4": "", "o/${a}/${b}.mp4": "o/", "../o/.${a}${b}/x.mp4": "../o/" };
  for (const [written, folder] of Object.entries(folders)) {
    const checker = await dir.checker(named(written));
    const inside = new URL(folder, `file://${checker.template.folder}/`).pathname;
    let passed = 0;
    const staysInside = fc.asyncProperty(
      value,
      value,
      (a, b) =>
        checker.check(cells({ a, b })).then(
          ({ outputs: [path] }) => ++passed > 0 && path.startsWith(inside),
          (error) => error instanceof CheckError,
        ),
    );
    await fc.assert(staysInside, { seed: 16, numRuns: 150 });
    assert(passed > 20, `${passed} passed for ${written}`);
  }
});

Deno.test("the file and --set choose the folder, and a cell does not", async () => {
  await using dir = await studio();
  const file = `vars: { to: /srv/a, tail: "" }\n${named("${to}/${name}${tail}.mp4")}`;
  const outputOf = async (row: Record<string, string>, ...settings: string[]) =>
    (await (await dir.checker(file, ...settings)).check(cells(row))).outputs[0];
  assertEquals(await outputOf({ name: "b", to: "", tail: "" }), "/srv/a/b.mp4");
  assertEquals(await outputOf({ name: "b", to: "c" }, "to=/srv/../d"), "/d/b.mp4");
  await assertRejects(() => outputOf({ name: "b", to: "/srv/a" }), CheckError, "out of the folder");
  await assertRejects(() => outputOf({ name: "b" }, "too=c"), CheckError, 'Did you mean "to"?');

  const plain = await dir.checker(`${COLOR}to: { element: filesink, location: "raw/\${name}" }`);
  assertEquals((await plain.check(cells({ name: "a" }))).outputs, [`${Deno.cwd()}/raw/a`]);
  await assertRejects(() => plain.check(cells({ name: "../a" })), CheckError, "out of the folder");
  const pictures = await dir.checker(`${COLOR}to: { pictures: "p/\${name}-{n}.png" }`);
  await assertRejects(() => pictures.check(cells({ name: "a{n}" })), CheckError, "their number");
});

Deno.test("what a batch cannot make is refused, with the cause", async () => {
  await using dir = await studio();
  const image = "from: { image: slate.png, duration: 1s }\n";
  const cases = {
    "from: { image: slate.png }\nto: { file: a.mp4 }": "The source never ends",
    "from: { test: { live: true } }\nto: { file: a.mp4 }": "This output is live",
    "from: { test: { live: true } }\nto: { pictures: 'a{n}.png' }": "This output is live",
    "from: test\nto: { hls: a.m3u8 }": "This output is live",
    [`${image}to: fake`]: "writes no file",
    [`${image}to: { element: multifilesink, location: a%d }`]: "which files this sink writes",
    [`${image}to: { file: slate.png }`]: "is also an input",
    [`${image}to: [{ file: o/a.mp4 }, { file: o/a.mp4 }]`]: "two sinks write to it",
    [`${image}to: { file: tune.mp3/o/a.mp4 }`]: "is a file, and not a folder",
    [`${image}steps: { audio: lost.mp3 }\nto: { file: a.mp4 }`]: "there is no such file",
    [`${image}steps: { element: videoflop }\nto: { file: a.mp4 }`]: 'no element "videoflop"',
    "from: { slides: lost }\nto: { file: a.mp4 }": "lost",
  };
  for (const [text, cause] of Object.entries(cases)) {
    const checker = await dir.checker(text);
    await assertRejects(() => checker.check(cells({})), CheckError, cause, text);
  }
  // Only a look into the sound tells whether it can be copied.
  const copy = `${image}steps: { audio: tune.mp3 }\nto: { file: a.mp4, audioCodec: copy }`;
  assertEquals((await (await dir.checker(copy)).check(cells({}))).inputs.length, 2);
});

Deno.test("bad usage of batch names the cause", async () => {
  await using dir = await studio({ "a.csv": "color\nred", "b.csv": "name,colour\na,red" });
  const cases: [string[], string][] = [
    [["a.yaml"], "ROWS is missing"],
    [["a.yaml", "a.csv", "--jobs", "0"], "--jobs must be a whole number"],
    [["a.yaml", "a.csv", "--timeout", "5"], "--timeout must be a duration with a unit"],
    [["a.yaml", "a.csv"], '"name"'],
    [["a.yaml", "b.csv", "--strict"], "A warning fails a strict run"],
  ];
  for (const [args, cause] of cases) {
    const { code, stderr } = await dir.start(...args).result;
    assertStringIncludes(stderr, cause);
    assertEquals(code, 2);
  }
});

Deno.test("a list of remarks stays short, however many rows there are", () => {
  const remarks = new Remarks("a.csv");
  for (let line = 5000; line > 1; line--) remarks.add(line, line > 1500 ? "Same." : `At ${line}.`);
  const list = remarks.list("mistakes").map(({ message }) => message);
  assertEquals(list.length, 1001);
  assertMatch(
    list.at(-2)!,
    /^a\.csv:1501: Same\.\n {2}The same on lines 1502, .* 1511 and 3489 more/,
  );
  assertEquals(list.at(-1), "a.csv: There are 500 more mistakes.");
});
