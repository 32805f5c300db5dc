// Whole batches: what they write and print, and what a failure, a hang or a signal costs.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { cpSync, existsSync } from "node:fs";
import { eventsIn } from "../cli/support.ts";
import { assertColor, picture, probe } from "../support/ffmpeg.ts";
import { childrenOf, ROOT, until } from "../support/system.ts";
import { FOR_EVER, studio } from "./support.ts";

type Studio = Awaited<ReturnType<typeof studio>>;

/** How many rows have begun a file in out/ and not finished it. */
const unfinished = (dir: Studio) =>
  new Set(dir.made().flatMap((name) => /^\.gstpipe-.{13}-(?=\d+\.part$)/.exec(name) ?? [])).size;

/** A zombie has ended, and only waits for whoever has adopted it. */
function isRunning(pid: number): boolean {
  try {
    return !/\) Z /.test(Deno.readTextFileSync(`/proc/${pid}/stat`));
  } catch {
    return false;
  }
}

Deno.test("examples/cards.yaml makes a card for each row of cards.csv", async () => {
  await using dir = await studio();
  cpSync(`${ROOT}/examples`, dir("ex"), { recursive: true });
  const { code, stdout, stderr } = await dir.start("ex/cards.yaml", "ex/cards.csv").result;
  assertEquals(code, 0, stderr);
  assertMatch(stderr, /Finished in .*: 3 made\.\n$/);
  const paths = stdout.trim().split("\n").sort();
  assertEquals(paths.map((path) => path.slice(-16)), [7, 8, 9].map((n) => `ex/cards/00${n}.mp4`));
  for (const [index, color] of [[0, 0, 128], [0, 128, 128], [128, 48, 64]].entries()) {
    const frame = await picture(paths[index]);
    assertEquals([frame.width, frame.height], [1280, 720]);
    assertColor(frame.at(20, 360), color);
    const middle = Array.from({ length: 400 }, (_, x) => frame.at(440 + x, 360));
    assert(middle.some((pixel) => Math.min(...pixel) > 200), "it has white letters");
  }
  assertEquals((await probe(paths[0])).seconds, 10);
});

Deno.test("failures and warnings are listed at the end, and only the failed run again", async () => {
  await using dir = await studio({
    "a.yaml": `from: { image: "\${picture}", width: 64, duration: 200ms }
steps: { text: "\${words}", size: 12 }
to: { file: "out/\${name}.mp4" }`,
    "a.csv":
      "name,picture,words\na,bad.png,a\nb,slate.png,WWWWWWWW\n%d {n} ${words}/c,slate.png,\n",
    "bad.png": "no picture",
  });
  const { code, stdout, stderr } = await dir.start("a.yaml", "a.csv").result;
  assertEquals([code, stdout.trim().split("\n").length], [1, 2]);
  assertMatch(
    stderr,
    /a\.csv:3: warning: The text "WWWWWWWW".*\na\.csv:2: error: a\.yaml:1:\d+: .*bad\.png.*\n.*\n.*\nFinished in .*: 2 made, 1 failed\.\n$/,
  );
  assertEquals(dir.made(), ["%d {n} ${words}", "%d {n} ${words}/c.mp4", "b.mp4"]);

  Deno.copyFileSync(dir("slate.png"), dir("bad.png"));
  const again = await dir.batch("--strict");
  assertEquals([again.code, again.statuses], [1, "made failed skipped"]);
  assertEquals(again.rows[1].error.kind, "warning");
  assertMatch(again.rows[0].outputs[0], /\/out\/a\.mp4$/);
  const { elapsed, ...done } = again.events.at(-1);
  assertEquals([again.events[0], done, again.events.length, elapsed > 0], [
    { event: "started", rows: 3 },
    { event: "done", rows: 3, made: 1, skipped: 1, failed: 1, stopped: false },
    5,
    true,
  ]);
});

Deno.test("a terminal gets a bar with the rows done and the time left", async () => {
  await using dir = await studio({ "a.csv": "name,color\na,red\nb,red" });
  const command = "gstpipe batch a.yaml a.csv --set color=blue";
  const { stdout } = await dir.shell(`script -qec '${command}' /dev/null`).result;
  assertMatch(stdout, /█{16}░{16} 1 of 2 rows, \d+:\d\d left.*█{32} 2 of 2.*\r.\[KFinished in/s);
  assertColor((await picture(dir("out/a.mp4"))).at(8, 8), [0, 0, 255]);
});

Deno.test("a crash costs one row", async () => {
  await using dir = await studio({ "a.csv": `name,pause\na,${FOR_EVER}\nb,\nc,` });
  const { child, result } = dir.start("a.yaml", "a.csv", "--jobs", "1", "--json");
  await until(() => unfinished(dir) === 1);
  const [only, ...others] = childrenOf(child.pid);
  assertEquals(others, []);
  Deno.kill(only, "SIGABRT");
  const { code, stdout } = await result;
  const rows = eventsIn(stdout).filter(({ event }) => event === "row");
  assertEquals([code, ...rows.map(({ status }) => status)], [1, "failed", "made", "made"]);
  assertEquals(rows[0].error, {
    kind: "crash",
    message: "The process that ran this row was ended by SIGABRT.",
  });
  assertEquals(dir.made(), ["b.mp4", "c.mp4"]);
});

Deno.test("a row that hangs is given up at --timeout, and keeps its earlier file", async () => {
  await using dir = await studio({ "a.csv": "name\na\nb\nc" });
  await dir.batch("--jobs", "1");
  dir.write("a.csv", `name,pause\na,${FOR_EVER}\nb,${FOR_EVER}\nc,`);
  const { code, rows } = await dir.batch("--jobs", "1", "--timeout", "300ms");
  assertEquals([code, ...rows.map(({ error, status }) => error?.kind ?? status)], [
    1,
    ...["timeout", "timeout", "skipped"],
  ]);
  assertEquals(unfinished(dir), 0);
  assertEquals((await probe(dir("out/a.mp4"))).frames, 5);
});

for (const signal of ["SIGINT", "SIGKILL"] as const) {
  Deno.test(`after ${signal} no process is left, and no row that had begun is done`, async () => {
    // A row waits for as long as its input is a pipe that nobody writes to.
    await using dir = await studio({
      "a.yaml": `from: { element: filesrc, location: "\${name}.rgb" }
steps: { element: rawvideoparse, format: rgb, width: 32, height: 32 }
to: { file: "out/\${name}.mp4" }`,
      "a.csv": "name\na\nb\nc\nd",
    });
    const write = (name: string) => dir.write(`${name}.rgb`, "x".repeat(32 * 32 * 3 * 5));
    ["a", "d"].forEach(write);
    await dir.shell("mkfifo b.rgb c.rgb").result;
    const { child, result } = dir.start("a.yaml", "a.csv", "--jobs", "2");
    // The record of the first row comes once its own unfinished files are gone.
    await until(() => existsSync(dir("out/.gstpipe-done")) && unfinished(dir) === 2);
    const children = childrenOf(child.pid);
    assertEquals(children.length, 2);
    // A terminal signals every process of the group.
    for (const pid of [...signal === "SIGINT" ? children : [], child.pid]) Deno.kill(pid, signal);
    const { code, stderr } = await result;
    await until(() => !children.some(isRunning));
    if (signal === "SIGINT") {
      assertEquals([code, dir.made()], [130, ["a.mp4"]]);
      assertMatch(stderr, /Stopped after .*: 1 made, 3 left\. Run it again to go on\.\n$/);
    }

    await dir.shell("rm b.rgb c.rgb").result;
    ["b", "c"].forEach(write);
    assertEquals((await dir.batch("--jobs", "1")).statuses, "skipped made made made");
    assertEquals(dir.made(), ["a.mp4", "b.mp4", "c.mp4", "d.mp4"]);
    assertEquals((await probe(dir("out/b.mp4"))).frames, 5);
  });
}

Deno.test("--jobs is the number of cores unless it is given", async () => {
  const cores = navigator.hardwareConcurrency;
  const jobs = Math.min(cores, 3);
  const rows = Array.from({ length: jobs }, (_, n) => `${n},${FOR_EVER}\n`);
  await using dir = await studio({ "a.csv": `name,pause\n${rows.join("")}` });
  const { child, result } = dir.start("a.yaml", "a.csv", "--json");
  await until(() => unfinished(dir) === jobs);
  child.kill("SIGTERM");
  const { code, stdout } = await result;
  assertEquals(eventsIn(stdout).map(({ event }) => event), ["started", "stopping", "done"]);
  assertEquals([code, unfinished(dir)], [143, 0]);
});

Deno.test("two batches at once in one folder keep each other's files and records", async () => {
  const names = (...numbers: number[]) => `name\n${numbers.join("\n")}`;
  await using dir = await studio({ "b.csv": names(1, 2, 3, 4), "c.csv": names(5, 6, 3, 4) });
  const results = ["b.csv", "c.csv"].map((rows) => dir.start("a.yaml", rows, "-j", "1").result);
  for (const { code, stderr } of await Promise.all(results)) assertEquals(code, 0, stderr);
  dir.write("a.csv", names(1, 2, 5, 6));
  assertEquals((await dir.batch("-j", "1")).statuses, "skipped skipped skipped skipped");
  for (const name of [3, 4]) assertEquals((await probe(dir(`out/${name}.mp4`))).frames, 5);
  assertEquals(unfinished(dir), 0);
});
