/**
 * `gstpipe batch`: its rate on 10 s 720p cards beside `xargs -P2 ffmpeg`, the memory of all its
 * processes at 1,000 and 10,000 rows, and the time to check 10,000 and 100,000 rows.
 */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { ffmpeg, probe } from "../tests/support/ffmpeg.ts";
import { childrenOf, denoRun, ROOT, scratch } from "../tests/support/system.ts";
import { measure } from "./support/measure.ts";
import { report } from "./support/report.ts";

const CARDS = { ours: 600, peer: 10 };

await using at = await scratch();
const here = { cwd: at.path };
const gstpipe = [Deno.execPath(), ...denoRun(`${ROOT}/cli/main.ts`), "batch", "--quiet", "-j", "2"];

function rows(count: number, last = ""): string {
  const lines = Array.from({ length: count }, (_, n) => `${n},Guest ${n} of ${count}\n`);
  Deno.writeTextFileSync(at(`${count}.csv`), `id,name\n${lines.join("")}${last}`);
  return `${count}.csv`;
}

function card(name: string, picture: string, duration: string, size: number): string {
  Deno.writeTextFileSync(
    at(`${name}.yaml`),
    `from: { image: ${picture}, fps: 25, duration: ${duration} }
steps: { text: "\${name}", position: center, size: ${size} }
to: { file: "${name}/\${id}.mp4" }`,
  );
  return `${name}.yaml`;
}

/** Runs a batch, and gives the sum of each process's largest resident size. */
async function watch(...args: string[]) {
  const began = performance.now();
  const child = new Deno.Command(gstpipe[0], {
    ...here,
    args: [...gstpipe.slice(1), ...args],
    stdout: "null",
    stderr: "piped",
  }).spawn();
  const peaks = new Map<number, number>();
  const timer = setInterval(() => {
    try {
      for (const pid of [child.pid, ...childrenOf(child.pid)]) {
        const kib = /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))?.[1];
        if (kib) peaks.set(pid, Number(kib) / 1024);
      }
    } catch { /* It has just ended. */ }
  }, 200);
  const [{ code }, said] = await Promise.all([child.status, new Response(child.stderr).text()]);
  clearInterval(timer);
  const mebibytes = peaks.values().reduce((sum, peak) => sum + peak, 0);
  return {
    code,
    said,
    mebibytes,
    processes: peaks.size,
    seconds: (performance.now() - began) / 1e3,
  };
}

await ffmpeg(
  "-i",
  `${ROOT}/examples/media/cover.jpg`,
  "-s",
  "1280x720",
  "-q:v",
  "2",
  at("card.jpg"),
);
await ffmpeg("-i", at("card.jpg"), "-s", "160x90", at("small.jpg"));

const cards = card("cards", "card.jpg", "10s", 48);
const ours = await measure([...gstpipe, cards, rows(CARDS.ours)], here);
// The picture is decoded, lettered and converted once, and then repeated.
const filter =
  `drawtext=text=Guest {} of ${CARDS.ours}:fontsize=48:fontcolor=white:x=(w-tw)/2:y=(h-th)/2,` +
  "format=yuv420p,loop=249:1";
const peer = await measure([
  ...["sh", "-c", `seq ${CARDS.peer} | xargs -P2 -I{} "$@"`, "sh"],
  ...["ffmpeg", "-v", "error", "-framerate", "25", "-i", "card.jpg", "-vf", filter],
  ..."-c:v libx264 -preset veryfast -tune stillimage peer-{}.mp4".split(" "),
], here);
for (const path of [`cards/${CARDS.ours - 1}.mp4`, `peer-${CARDS.peer}.mp4`]) {
  const { video, frames, seconds } = await probe(at(path));
  assertEquals([video.width, video.height, frames, seconds], [1280, 720, 250, 10]);
}

async function memory(count: number): Promise<number> {
  const run = await watch(card(`small-${count}`, "small.jpg", "1s", 12), rows(count));
  // The two children that began are the two that ended.
  assertEquals([run.code, run.processes], [0, 3], run.said);
  return run.mebibytes;
}

/** The last row repeats the first one's output, so all are checked and none is run. */
async function checking(count: number): Promise<number> {
  const { code, said, seconds } = await watch(
    card("none", "card.jpg", "10s", 48),
    rows(count, "0,A"),
  );
  assertEquals(code, 2, said);
  assertStringIncludes(said, `${count}.csv:${count + 2}: `);
  return seconds / count * 1000;
}

report(`A batch, against xargs -P2 ffmpeg on ${CARDS.peer} of ${CARDS.ours} cards`, [
  {
    work: "10 s 720p cards",
    unit: "a second",
    ours: CARDS.ours / ours.seconds,
    peer: CARDS.peer / peer.seconds,
    atLeast: 20,
  },
  {
    work: "CPU time for a card",
    unit: "ms",
    ours: ours.cpuSeconds / CARDS.ours * 1000,
    peer: peer.cpuSeconds / CARDS.peer * 1000,
  },
  {
    work: "Memory of all processes on 1 s 160x90 cards: 10,000 rows, against 1,000",
    unit: "MiB",
    ours: await memory(10_000),
    peer: await memory(1000),
    atMost: 1.1,
  },
  {
    work: "Checking a row: one of 100,000, against one of 10,000",
    unit: "ms",
    ours: await checking(100_000),
    peer: await checking(10_000),
    atMost: 1.1,
  },
]);
