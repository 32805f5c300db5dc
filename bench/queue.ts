/**
 * What a queue costs for each row, beside the same batch with no queue, and how many workers one
 * Redis can feed by that. Redis runs on loopback, so the network's delay is no part of it.
 */
import { assertEquals } from "@std/assert";
import { farm, redisServer } from "../tests/batch/queue/support.ts";
import { MAIN } from "../tests/cli/support.ts";
import { ffmpeg, probe } from "../tests/support/ffmpeg.ts";
import { childrenOf, DENO, ROOT } from "../tests/support/system.ts";
import { measure } from "./support/measure.ts";
import { report } from "./support/report.ts";

const ROWS = { few: 20, many: 320, waiting: 5000 };
const JOBS = 2;
/** The kernel counts CPU time in hundredths of a second. */
const TICK_MS = 10;

await using redis = await redisServer(["--appendonly", "yes"]);
await using dir = await farm(
  redis.url,
  `from: { image: card.png, fps: 25, duration: 10s }
steps: { text: "\${name}", position: center, size: 48 }
to: { file: "out/\${name}.mp4" }`,
);
await ffmpeg("-i", `${ROOT}/examples/media/cover.jpg`, "-s", "1280x720", dir("card.png"));

function batch(name: string, count: number, ...flags: string[]) {
  const names = Array.from({ length: count }, (_, n) => `${name} ${n} of ${count}\n`);
  Deno.writeTextFileSync(dir("rows.csv"), `name\n${names.join("")}`);
  return measure([DENO, ...MAIN, "batch", "card.yaml", "rows.csv", "-q", ...flags], {
    cwd: dir(""),
  });
}

async function redisUse() {
  const info = Object.fromEntries((await redis.ask("INFO")).map((line) => line.split(":")));
  return {
    cpu: (Number(info.used_cpu_user) + Number(info.used_cpu_sys)) * 1000,
    traffic: Number(info.total_net_input_bytes) + Number(info.total_net_output_bytes),
    memory: Number(info.used_memory),
  };
}

/** The milliseconds of CPU that a living process has used. */
function cpuOf(pid: number): number {
  const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) * TICK_MS;
}

/** What each further row adds, which leaves start-up out. */
async function perRow<Cost extends Record<string, number>>(run: (count: number) => Promise<Cost>) {
  const [few, many] = [await run(ROWS.few), await run(ROWS.many)];
  const costs = Object.keys(few).map((
    key,
  ) => [key, (many[key] - few[key]) / (ROWS.many - ROWS.few)]);
  return Object.fromEntries(costs) as Cost;
}

const alone = await perRow(async (count) => {
  const { seconds, cpuSeconds } = await batch("Alone", count, "--jobs", `${JOBS}`);
  return { time: seconds * 1000, cpu: cpuSeconds * 1000 };
});

const worker = dir.start(["worker", "card.yaml", "--jobs", `${JOBS}`]);
const workerCpu = () =>
  [worker.child.pid, ...childrenOf(worker.child.pid)].reduce((sum, pid) => sum + cpuOf(pid), 0);
await batch("Warm", ROWS.few, "--queue", redis.url);
const queued = await perRow(async (count) => {
  const [before, working] = [await redisUse(), workerCpu()];
  const { seconds, cpuSeconds } = await batch("Queued", count, "--queue", redis.url);
  const after = await redisUse();
  return {
    time: seconds * 1000,
    cpu: cpuSeconds * 1000 + workerCpu() - working + after.cpu - before.cpu,
    redis: after.cpu - before.cpu,
    traffic: after.traffic - before.traffic,
  };
});
const last = await probe(dir(`out/Queued ${ROWS.many - 1} of ${ROWS.many}.mp4`));
assertEquals([last.frames, dir.outputs().length], [250, 2 * ROWS.many + 3 * ROWS.few]);

worker.child.kill("SIGTERM");
await worker.ends(143);

const empty = await redisUse();
await batch("Waiting", ROWS.waiting, "--queue", redis.url, "--detach");
const waiting = ((await redisUse()).memory - empty.memory) / ROWS.waiting;

report(`A 10 s 720p card through a queue, against no queue, ${JOBS} at a time`, [
  { work: "Time for a row", unit: "ms", ours: queued.time, peer: alone.time },
  { work: "CPU time for a row, of all processes", unit: "ms", ours: queued.cpu, peer: alone.cpu },
  { work: "Redis's part of that", unit: "ms", ours: queued.redis, peer: alone.cpu },
]);
// Redis has one thread, so it is full when the rows of a second take a second of its CPU.
const [rate, workers] = [1000 / queued.redis, queued.time / queued.redis].map(Math.floor);
const [traffic, held] = [queued.traffic, waiting].map(Math.round);
console.log(`
A row passes ${traffic} bytes through Redis, and holds ${held} bytes there while it waits.
Worked out, and not run: one Redis can pass ${rate} rows a second, which feeds ${workers} such workers.`);
