/** The binding against Python's GObject binding, and under long and heavy use. */
import { launch } from "../mod.ts";
import { ownPluginPath } from "../runtime/plugin/load.ts";
import { delay, PHOTO, scratch } from "../tests/support/system.ts";
import type { Footprint } from "./binding/long_use.ts";
import { compare, type Cost, measure, median } from "./support/measure.ts";
import { report } from "./support/report.ts";

const here = (name: string) => `${import.meta.dirname}/binding/${name}`;
const deno = (
  name: string,
  ...flags: string[]
) => [Deno.execPath(), "run", "--allow-all", ...flags, here(name)];
const python = ["/usr/bin/python3", here("peer.py")];

async function printed<T = number>([program, ...args]: string[], env = {}): Promise<T> {
  const { success, stdout } = await new Deno.Command(program, { args, env, stderr: "inherit" })
    .output();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

/** The source shares one picture between its frames, so only the binding's own cost is timed. */
async function frameRates(): Promise<{ ours: number; peer: number }> {
  const env = { GST_PLUGIN_PATH: (await ownPluginPath()).replace(/\/[^/]*$/, "") };
  const line = `staticimagesrc location=${PHOTO} num-buffers=2000 ! ` +
    "video/x-raw,format=RGBA,width=1920,height=1080 ! " +
    "appsink name=out sync=false max-buffers=4 enable-last-sample=false";
  const ours: number[] = [];
  const peer: number[] = [];
  for (let run = 0; run < 3; run++) {
    ours.push(await printed([...deno("frames.ts"), PHOTO, "100000"]));
    peer.push(await printed([...python, "frames", line], env));
  }
  return { ours: median(ours), peer: median(peer) };
}

/** Installs the package in `folder`, and gives a way to run one of our scripts against it. */
async function install(folder: string): Promise<(script: string) => string[]> {
  await Deno.writeTextFile(`${folder}/package.json`, "{}");
  await measure([...deno("../../tools/pack.ts"), "gstpipe.tgz"], { cwd: folder });
  await measure(["npm", "install", "--prefer-offline", "./gstpipe.tgz"], { cwd: folder });
  return (script) => {
    const code = Deno.readTextFileSync(here(script))
      .replace("../../mod.ts", "gstpipe")
      .replace("../../gst.ts", "gstpipe/gst");
    Deno.writeTextFileSync(`${folder}/${script}`, code);
    return [Deno.execPath(), "run", "--allow-all", `${folder}/${script}`];
  };
}

async function againstPython(): Promise<void> {
  const rates = await frameRates();
  await using folder = await scratch();
  const installed = await install(folder.path);
  const commands = {
    packed: installed("one_buffer.ts"),
    objects: installed("one_buffer_gst.ts"),
    clone: deno("one_buffer.ts"),
    peer: [...python, "run", "fakesrc num-buffers=1 ! fakesink"],
  };
  // The first runs fill Deno's caches.
  await compare(commands, { runs: 2 });
  const { packed, objects, clone, peer } = await compare(commands, { runs: 51 });
  const start = ({ seconds }: Cost) => ({
    unit: "ms",
    ours: seconds * 1000,
    peer: peer.seconds * 1000,
  });
  report("The binding against python3-gi", [
    { work: "1080p RGBA frames into script code", unit: "frames/s", ...rates, atLeast: 10 },
    { work: "One buffer, start to exit: the package", ...start(packed), atMost: 1.3 },
    { work: "One buffer, start to exit: its gstpipe/gst", ...start(objects), atMost: 1.3 },
    { work: "One buffer, start to exit: a clone", ...start(clone) },
  ]);
}

async function longUse(): Promise<void> {
  const [before, after] = await printed<Footprint[]>(deno("long_use.ts", "--v8-flags=--expose-gc"));
  const of = (key: keyof Footprint) => ({ ours: after[key], peer: before[key] });
  report("After 2,000 more runs, against after the first 500", [
    { work: "Live JavaScript heap", unit: "MiB", ...of("liveHeap"), atMost: 1.1 },
    { work: "Live native memory", unit: "MiB", ...of("native"), atMost: 1.1 },
    { work: "Descriptors", unit: "open", ...of("descriptors"), atMost: 1 },
    // V8's space for new objects and malloc's arenas widen for a few thousand runs, then level off.
    { work: "Resident, spare room included", unit: "MiB", ...of("resident") },
  ]);
}

/** The time within which 99 of 100 calls finish, in milliseconds. */
async function slowest(call: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let i = 0; i < 300; i++) {
    const start = performance.now();
    await call();
    times.push(performance.now() - start);
    await delay(3);
  }
  return times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
}

async function heavyUse(): Promise<void> {
  const promptness = async () => ({
    timer: await slowest(() => delay(10)),
    file: await slowest(() => Deno.readFile(import.meta.filename!)),
  });
  const idle = await promptness();
  const live = launch("videotestsrc is-live=true ! video/x-raw,width=64,height=48 ! fakesink");
  const running = await Promise.all(Array.from({ length: 100 }, () => live.start()));
  const busy = await promptness();
  await Promise.all(running.map((pipeline) => pipeline.stop()));
  report("With 100 pipelines playing, against with none (99th percentile)", [
    { work: "A 10 ms timer", unit: "ms", ours: busy.timer, peer: idle.timer, atMost: 2 },
    { work: "Deno.readFile", unit: "ms", ours: busy.file, peer: idle.file },
  ]);
}

await againstPython();
await longUse();
await heavyUse();
