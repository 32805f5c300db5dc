// Workers that die or are stopped, and a Redis that restarts.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { probe } from "../../support/ffmpeg.ts";
import { until } from "../../support/system.ts";
import { farm, redisServer } from "./support.ts";

type Farm = Awaited<ReturnType<typeof farm>>;

const names = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);
const table = (count: number) => `name\n${names(count).join("\n")}\n`;

/** The folder holds these rows, the held worker's first, and nothing else. Each is whole. */
async function assertOutputs(dir: Farm, count: number): Promise<void> {
  assertEquals(dir.outputs(), [...names(count), "warm"].map((name) => `${name}.mp4`).sort());
  assertEquals((await probe(dir("out/n0.mp4"))).frames, 5);
  const sizes = dir.outputs().map((name) => Deno.statSync(dir(`out/${name}`)).size);
  assertEquals(new Set(sizes).size, 1);
}

Deno.test("of three workers one is killed, and the others make its row", async () => {
  await using redis = await redisServer();
  await using dir = await farm(redis.url);
  const victim = await dir.heldWorker(["--takeover", "2s"]);
  const batch = dir.batch(table(30));
  await until(async () => (await redis.ask("LRANGE", `${victim.key}:active`, "0", "-1"))[0]);
  // These keep the default, so that a busy machine does not make them seem lost.
  const others = [dir.worker(), dir.worker()];
  await Promise.all(others.map((worker) => worker.sees("ready")));
  victim.child.kill("SIGKILL");

  assertEquals(Object.values(await batch.ends()), Array(30).fill("made"));
  await assertOutputs(dir, 30);
  const made = others.flatMap((worker) => worker.events("row")).map(({ id }) => id);
  assertEquals(made.sort(), names(30).map((name) => `./out/${name}.mp4`).sort());
});

for (const appendonly of ["no", "yes"]) {
  Deno.test(`a restart of Redis with "appendonly ${appendonly}" is ridden out`, async () => {
    await using redis = await redisServer(["--appendonly", appendonly, "--appendfsync", "always"]);
    await using dir = await farm(redis.url);
    const worker = await dir.heldWorker();
    // Where Redis keeps the rows, nobody need be there to send them again.
    const batch = dir.batch(table(5), appendonly === "yes" ? ["--detach"] : []);
    await batch.sees(appendonly === "yes" ? "done" : "queued");
    await until(async () => (await redis.ask("LLEN", `${worker.key}:active`))[0] === "1");
    await redis.kill();
    assertMatch((await worker.sees("warning")).message, /connection to redis:.* is lost/);
    worker.letGo();
    await worker.sees("row", 2);
    await redis.start();

    const statuses = Object.values(await batch.ends());
    assertEquals(statuses, appendonly === "yes" ? [] : Array(5).fill("made"));
    const made = () => worker.events("row").filter(({ status }) => status === "made");
    await until(() => made().length === 6);
    await assertOutputs(dir, 5);
  });
}

Deno.test("at SIGTERM a worker finishes its row, and takes no other", async () => {
  await using redis = await redisServer();
  await using dir = await farm(redis.url);
  const worker = await dir.heldWorker();
  await dir.batch(table(3), ["--detach"]).ends();
  await until(async () => (await redis.ask("LLEN", `${worker.key}:active`))[0] === "1");
  // Were it killed, this and two looks for lost rows, 3 s apart, would end within 20 s.
  const [lease] = await redis.ask("PTTL", `${worker.key}:./out/n0.mp4:lock`);
  assert(Number(lease) > 0 && Number(lease) <= 14_000, lease);
  worker.child.kill("SIGTERM");
  await worker.sees("stopping");
  worker.letGo();
  await worker.ends(143);
  await assertOutputs(dir, 1);
  const lengths = ["wait", "active"].map((list) => redis.ask("LLEN", `${worker.key}:${list}`));
  assertEquals(await Promise.all(lengths), [["2"], ["0"]]);
});
