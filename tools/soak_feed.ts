/**
 * Kills and restarts cameras behind `.fallback()`, and fails if the process grows. Linux only.
 *
 *   deno run -A tools/soak_feed.ts [DROPS] [PROTOCOL...]
 *
 * By default it drops a camera of each protocol 100 times, all in this one process, which takes
 * about ten minutes. Each camera returns with the other of two sizes and rates.
 * @module
 */
import { sink, src } from "../mod.ts";
import { Camera, PROTOCOLS } from "../tests/feed/support/cameras.ts";
import { makeMedia } from "../tests/feed/support/media.ts";
import { Watch } from "../tests/feed/support/watch.ts";
import { scratch, until } from "../tests/support/system.ts";

const REPORT_EVERY = 10;
/** What the last reading may have over the one after the first fifth of the drops. */
const ALLOWED_GROWTH = { megabytes: 20, threads: 10, descriptors: 5 };

type Usage = typeof ALLOWED_GROWTH;

function usage(): Usage {
  // JavaScript's heap swings by tens of megabytes between collections, which would hide a leak.
  const { rss, heapTotal } = Deno.memoryUsage();
  return {
    megabytes: Math.round((rss - heapTotal) / 1e6),
    threads: [...Deno.readDirSync("/proc/self/task")].length,
    descriptors: [...Deno.readDirSync("/proc/self/fd")].length,
  };
}

const [dropsText = "100", ...names] = Deno.args;
const drops = Number(dropsText);
const protocols = PROTOCOLS.filter((protocol) => names.length === 0 || names.includes(protocol));
if (!(drops > 0 && drops % REPORT_EVERY === 0) || protocols.length < names.length) {
  console.error(
    `Usage: soak_feed.ts [DROPS, a multiple of ${REPORT_EVERY}] [${PROTOCOLS.join("|")}]...`,
  );
  Deno.exit(2);
}

await using folder = await scratch();
await using stack = new AsyncDisposableStack();
const media = await makeMedia(folder.path, 120);
const rigs = await Promise.all(protocols.map(async (protocol) => {
  const camera = stack.use(new Camera(protocol));
  const running = await src.uri(camera.uri)
    .fallback(src.image(media.slate), { width: 320, height: 180, fps: 25, timeout: "1s" })
    .to(sink.hls(folder(`${protocol}/index.m3u8`)))
    .start();
  return { camera, watch: new Watch(stack.use(running)) };
}));

const readings: Usage[] = [];
for (let drop = 0;; drop++) {
  const audio = drop % 2 === 0;
  const warningsOnAir = await Promise.all(rigs.map(async ({ camera, watch }) => {
    camera.turnOn(audio ? media.red : media.green, { audio });
    await watch.shows("feed");
    const warnings = watch.warnings.length;
    await watch.shows("feed", 500);
    return warnings;
  }));
  // Always read with every camera on air and sending the same clip, so that readings compare.
  if (drop % REPORT_EVERY === 0) {
    readings.push(usage());
    console.log(`${drop} drops:`, readings.at(-1));
  }
  if (drop === drops) break;
  await Promise.all(rigs.map(async ({ camera, watch }, index) => {
    await camera.turnOff();
    // The warning means that the connection was given up, so that the return needs a new one.
    await until(() => watch.warnings.length > warningsOnAir[index]);
    await watch.shows("fallback");
  }));
}

const [warm, last] = [readings[Math.floor(drops / REPORT_EVERY / 5)], readings.at(-1)!];
for (const key of Object.keys(ALLOWED_GROWTH) as (keyof Usage)[]) {
  const flat = last[key] - warm[key] <= ALLOWED_GROWTH[key];
  console.log(`${key}: ${warm[key]} to ${last[key]}, ${flat ? "flat" : "GROWING"}`);
  if (!flat) Deno.exitCode = 1;
}
