// What goes into a queue, what a worker makes of it, and what is left in Redis.
import { assert, assertEquals, assertMatch, assertNotEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { workshop } from "../../cli/support.ts";
import { assertColor, picture, writePng } from "../../support/ffmpeg.ts";
import { CARD, farm, redisServer } from "./support.ts";

const PHOTO = `vars: { photo: red.png }
from: { image: "\${photo}", duration: 200ms }
to: { file: "out/\${name}.mp4" }
`;
const [RED, BLUE] = [[200, 30, 40], [30, 40, 200]];

Deno.test("rows through a queue", async (test) => {
  await using redis = await redisServer();
  await using dir = await farm(redis.url, PHOTO);
  await writePng(dir("red.png"), 32, 32, () => RED);
  await writePng(dir("blue.png"), 32, 32, () => BLUE);
  const colorOf = async (name: string) => (await picture(dir(`out/${name}.mp4`))).at(16, 16);
  const names = "name,photo\n007,\nb:1,\nx1,\nx2,\nx3,\nx4,\n";
  Deno.writeTextFileSync(dir("other.yaml"), `${PHOTO}# changed\n`);
  const stranger = dir.start(["worker", "other.yaml"]);
  const strangers = `gstpipe:${(await stranger.sees("ready")).file}`;
  const first = dir.batch(names, ["--detach"]);
  const { file, added } = await first.sees("queued");
  const key = `gstpipe:${file}`;

  await test.step("--detach only adds them, and says that no worker runs this file", async () => {
    assertEquals([await first.ends(), added, (await first.sees("done")).queued], [{}, 6, 6]);
    assertMatch(
      (await first.sees("warning")).message,
      /^No worker runs card\.yaml .* same --queue/,
    );
    const [data] = await redis.ask("HGET", `${key}:./out/007.mp4`, "data");
    assertEquals(JSON.parse(data), { file, row: [["photo", ""], ["name", "007"]] });
    stranger.child.kill("SIGTERM");
    assertEquals(await stranger.ends(143), {});
  });

  await test.step("sending again adds none twice, and a changed row replaces the old", async () => {
    const again = dir.batch(names.replace("b:1,", "b:1,blue.png"));
    assertEquals((await again.sees("queued")).added, 1);
    again.child.kill("SIGINT");
    await again.ends(130);
    assertEquals(await redis.ask("LLEN", `${key}:wait`), ["6"]);
  });

  const forged = {
    x1: { file, row: [["name", "../escaped"]] },
    x2: { file, row: [["name", "x2"]], text: CARD },
    x3: { file: "another", row: [["name", "x3"]] },
    x4: null,
  };
  for (const [name, data] of Object.entries(forged)) {
    await redis.ask("HSET", `${key}:./out/${name}.mp4`, "data", JSON.stringify(data));
  }
  const worker = dir.worker();

  await test.step("a worker checks each job itself, and runs only its own file", async () => {
    await worker.sees("row", 6);
    const errors = worker.events("row").flatMap(({ error }) => error?.message ?? []);
    assertMatch(errors[0], /"name" is "..\/escaped", which leads the output out of the folder/);
    assertEquals(errors.slice(1), Array(3).fill("This job is no row of the worker's file."));
    assertEquals([dir.outputs(), existsSync(dir("escaped.mp4"))], [["007.mp4", "b:1.mp4"], false]);
    assertEquals(worker.events("retry"), []);
    assertColor(await colorOf("b:1"), BLUE);
  });

  const rows = "name,photo\n007,\nb:1,\nc,blue.png\nd,bad.png\n";
  await test.step("a row that fails is tried again after 1 s and 2 s, and no more", async () => {
    Deno.writeFileSync(dir("bad.png"), Deno.readFileSync(dir("red.png")).subarray(0, 50));
    const batch = dir.batch(rows, ["--retries", "2"]);
    assertEquals(await batch.ends(1), { 2: "skipped", 3: "made", 4: "made", 5: "failed" });
    assertMatch(batch.events("row").find(({ error }) => error).error.message, /bad\.png/);
    assertEquals(worker.events("retry").map(({ attempt }) => attempt), [1, 2]);
    const { elapsed } = await batch.sees("done");
    assert(elapsed >= 3000, `${elapsed}`);
    assertColor(await colorOf("b:1"), RED);
  });

  await test.step("what failed, was deleted or has a changed input is made again", async () => {
    await writePng(dir("bad.png"), 32, 32, () => BLUE);
    await writePng(dir("blue.png"), 32, 32, () => RED);
    Deno.removeSync(dir("out/007.mp4"));
    assertEquals(await dir.batch(rows).ends(), { 2: "made", 3: "skipped", 4: "made", 5: "made" });
    assertColor(await colorOf("c"), RED);
  });

  const [[now], week] = [await redis.ask("TIME"), 7 * 24 * 3600];
  assertEquals(await redis.ask("EXISTS", `${strangers}:meta`), ["1"]);
  await redis.ask("ZADD", "gstpipe:files", `${Number(now) - week}`, strangers.split(":")[1]);

  await test.step("--force makes what is done", async () => {
    const before = Deno.statSync(dir("out/007.mp4")).ino;
    assertEquals(await dir.batch("name\n007\n", ["--force"]).ends(), { 2: "made" });
    assertNotEquals(Deno.statSync(dir("out/007.mp4")).ino, before);
  });

  await test.step("Redis keeps no finished row, and no queue that is a week old", async () => {
    const keys = (await redis.ask("KEYS", "*")).filter((name) => !/:(stalled|marker)/.test(name));
    assertEquals(
      keys.sort(),
      [`${key}:events`, `${key}:id`, `${key}:meta`, "gstpipe:files"].sort(),
    );
    assertEquals(await redis.ask("HGET", `${key}:meta`, "opts.maxLenEvents"), ["10000"]);
  });
});

Deno.test("what cannot go through a queue is refused before Redis is asked", async () => {
  const steps = 'steps: [{ element: "${kind}" }, { element: feedswitch, feed: "${kind}" }]\n';
  await using dir = await workshop({ "open.yaml": CARD + steps });
  const url = "redis://127.0.0.1:0";
  const cases: [string, RegExp][] = [
    ["worker a.yaml", /--queue is missing/],
    ["batch a.yaml a.csv --detach", /--detach .* Give --queue too/],
    [`batch a.yaml a.csv --queue ${url} --timeout 1s`, /Give --timeout to "gstpipe worker"/],
    [`batch a.yaml a.csv --queue ${url} --retries 11`, /from 0 to 10/],
    [`worker open.yaml --queue ${url}`, /choose the elements.*--set kind=VALUE.*2 problems/s],
    ["worker a.yaml --queue redis://:hun/ter2@127.0.0.1:0", /--queue must be redis:/],
    ["worker a.yaml redis://:hunter2@127.0.0.1:0", /one argument too many/],
    [`worker a.yaml --queue ${url} --password-file hunter2`, /--password-file.*no such file/],
  ];
  await Promise.all(cases.map(async ([line, message]) => {
    const { code, stderr } = await dir.gstpipe(...line.split(" "));
    assertMatch(stderr, message);
    assertEquals([code, stderr.includes("ter2")], [2, false]);
  }));
});
