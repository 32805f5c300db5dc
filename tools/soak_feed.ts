/**
 * Kills and restarts cameras behind `.fallback()`, and a radio, and fails if the process grows. Linux
 * only.
 *
 *   deno run -A tools/soak_feed.ts [DROPS] [RIG...]
 *
 * A rig is a camera of one protocol, `list` for a camera with a backup and a looped clip, or `radio`.
 * By default it drops each 100 times, all in this one process, which takes about twenty
 * minutes. Each source returns with the other of two formats.
 * @module
 */
import { type Chain, sink, src } from "../mod.ts";
import { Camera, type Protocol, PROTOCOLS } from "../tests/feed/support/cameras.ts";
import { make, makeMedia, tone } from "../tests/feed/support/media.ts";
import { Station } from "../tests/feed/support/station.ts";
import { Watch } from "../tests/feed/support/watch.ts";
import { scratch, until } from "../tests/support/system.ts";

const RIGS = [...PROTOCOLS, "list", "radio"] as const;
const FORMAT = { width: 320, height: 180, fps: 25 } as const;
const SECONDS = 120;
const REPORT_EVERY = 10;
/** What the last reading may have over the highest in the first fifth of the drops. */
const ALLOWED_GROWTH = { megabytes: 20, threads: 10, descriptors: 5 };

type Usage = typeof ALLOWED_GROWTH;

/** A running pipeline. Each method returns once its output has followed. */
interface Rig {
  readonly watch: Watch;
  turnOn(isFirstFormat: boolean): Promise<void>;
  /** `since` is the count of warnings when it came on. */
  turnOff(since: number): Promise<void>;
}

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
const chosen = RIGS.filter((name) => names.length === 0 || names.includes(name));
if (!(drops > 0 && drops % REPORT_EVERY === 0) || chosen.length < names.length) {
  console.error(
    `Usage: soak_feed.ts [DROPS, a multiple of ${REPORT_EVERY}] [${RIGS.join("|")}]...`,
  );
  Deno.exit(2);
}

await using folder = await scratch();
await using stack = new AsyncDisposableStack();
const media = await makeMedia(folder.path, SECONDS);

async function start(name: string, chain: Chain<"video">): Promise<Watch> {
  const job = chain.to(sink.hls(folder(`${name}/index.m3u8`)));
  return new Watch(stack.use(await job.start({ onWarning() {} })));
}

/** The warning means that the connection was given up, so that the return needs a new one. */
async function lose(
  watch: Watch,
  since: number,
  source: Camera | Station,
  label: string,
): Promise<void> {
  await source.turnOff();
  await until(() =>
    watch.warnings.slice(since).some((each) => "text" in each && each.text.startsWith(label))
  );
}

function send(camera: Camera, isFirstFormat: boolean): void {
  camera.turnOn(isFirstFormat ? media.red : media.green, { audio: isFirstFormat });
}

async function cameraRig(protocol: Protocol): Promise<Rig> {
  const camera = stack.use(new Camera(protocol));
  const chain = src.uri(camera.uri).fallback(src.image(media.slate), { ...FORMAT, timeout: "1s" });
  const watch = await start(protocol, chain);
  return {
    watch,
    async turnOn(isFirstFormat) {
      send(camera, isFirstFormat);
      await watch.shows("feed");
    },
    async turnOff(since) {
      await lose(watch, since, camera, "The feed");
      await watch.shows("fallback");
    },
  };
}

async function listRig(): Promise<Rig> {
  const [main, spare] = [stack.use(new Camera("rtsp")), stack.use(new Camera("rtsp"))];
  const clip = folder("clip.mp4");
  await make(`-f lavfi -i testsrc=s=160x90 ${tone(500)} -t 2 -pix_fmt yuv420p`, clip);
  const list = [src.uri(spare.uri), src.file(clip, { loop: true })];
  const watch = await start("list", src.uri(main.uri).fallback(list, { ...FORMAT, timeout: "1s" }));
  return {
    watch,
    async turnOn(isFirstFormat) {
      send(spare, isFirstFormat);
      await watch.shows("fallback 1");
      send(main, isFirstFormat);
      await watch.shows("feed");
    },
    async turnOff(since) {
      await lose(watch, since, main, "The feed");
      await watch.shows("fallback 1");
      await lose(watch, since, spare, "Fallback 1");
      await watch.shows("fallback 2");
    },
  };
}

async function radioRig(): Promise<Rig> {
  const station = stack.use(new Station());
  const programmes = await Promise.all(["mpeg", "ogg"].map(async (type, index) => {
    const path = folder(["song.mp3", "song.ogg"][index]);
    await make(`-f lavfi -i anoisesrc=r=${[44100, 32000][index]} -t ${SECONDS}`, path);
    return { type: `audio/${type}`, bytes: await Deno.readFile(path), seconds: SECONDS };
  }));
  const watch = await start("radio", src.image(media.slate, FORMAT).audio(station.uri));
  return {
    watch,
    async turnOn(isFirstFormat) {
      station.turnOn(programmes[isFirstFormat ? 0 : 1]);
      await watch.hears(true);
    },
    async turnOff(since) {
      await lose(watch, since, station, "The radio");
      await watch.hears(false);
    },
  };
}

const rigs = await Promise.all(
  chosen.map((name) =>
    name === "list" ? listRig() : name === "radio" ? radioRig() : cameraRig(name)
  ),
);

const readings: Usage[] = [];
for (let drop = 0;; drop++) {
  const warningsOnAir = await Promise.all(rigs.map(async (rig) => {
    await rig.turnOn(drop % 2 === 0);
    const warnings = rig.watch.warnings.length;
    await rig.watch.plays(500);
    return warnings;
  }));
  // Always read with every source on air and sending the same clip, so that readings compare.
  if (drop % REPORT_EVERY === 0) {
    readings.push(usage());
    console.log(`${drop} drops:`, readings.at(-1));
  }
  if (drop === drops) break;
  await Promise.all(rigs.map((rig, index) => rig.turnOff(warningsOnAir[index])));
}

// A looped clip has one part open or two, so a single early reading may be a low one.
const [early, last] = [readings.slice(0, 1 + drops / REPORT_EVERY / 5), readings.at(-1)!];
for (const key of Object.keys(ALLOWED_GROWTH) as (keyof Usage)[]) {
  const warm = Math.max(...early.map((reading) => reading[key]));
  const flat = last[key] - warm <= ALLOWED_GROWTH[key];
  console.log(`${key}: ${warm} to ${last[key]}, ${flat ? "flat" : "GROWING"}`);
  if (!flat) Deno.exitCode = 1;
}
