/**
 * What a live 1080p30 slate costs: its CPU beside the stock chain's, how soon a viewer sees a
 * picture and a change, how many slates two cores hold, and what an idle control port adds.
 * Viewers' own CPU is not counted.
 */
import { delay, denoRun, PHOTO, ROOT, scratch, until } from "../tests/support/system.ts";
import { ffmpeg } from "../tests/support/ffmpeg.ts";
import { Child, freePort, isListening, usage } from "../tests/live/process.ts";
import { rtspUrl, Viewer } from "../tests/live/support.ts";
import { sink, src } from "../mod.ts";
import { measure, median } from "./support/measure.ts";
import { report } from "./support/report.ts";

const SECONDS = 10;
const CROWD = 20;
await using files = await scratch();
const [photo, dark] = [files("photo.png"), files("dark.png")];
await ffmpeg("-i", PHOTO, "-vf", "scale=1920:1080", photo);
await ffmpeg("-i", photo, "-vf", "lutrgb=val/4:val/4:val/4", dark);

/** The share of one core that a process uses once it has settled. */
async function load(child: Child, seconds = SECONDS): Promise<number> {
  await delay(3000);
  const [before, began] = [usage(child.pid).cpuSeconds, performance.now()];
  await delay(seconds * 1000);
  return (usage(child.pid).cpuSeconds - before) / (performance.now() - began) * 1000;
}

/** One process with a slate for each of `sinks`, which are source text. */
function slates(sinks: string[]): Child {
  const slate = `src.image(${JSON.stringify(photo)}, { fps: 30 })`;
  Deno.writeTextFileSync(
    files("slates.ts"),
    `import { sink, src } from "gstpipe";
    for (const end of [${sinks}]) await ${slate}.to(end).start();`,
  );
  return new Child([Deno.execPath(), ...denoRun(files("slates.ts"))]);
}

/** Reads without decoding, to leave the cores to what is measured. Prints a line for each frame. */
function reader(...input: string[]): Child {
  const copy = "-map 0:v -c copy -flush_packets 1 -f framecrc -".split(" ");
  return new Child(["ffmpeg", "-v", "error", "-nostdin", ...input, ...copy]);
}

function framesRead({ out }: Child): number {
  return out.match(/^0,/gm)?.length ?? 0;
}

/** Measures `server`, and refuses a figure that was had by falling behind. */
async function served(server: Child, readers: Child[]) {
  await until(() => readers.every(framesRead));
  const [before, began] = [readers.map(framesRead), performance.now()];
  const cores = await load(server);
  const frames = Math.min(...readers.map((each, i) => framesRead(each) - before[i]));
  const fps = frames / (performance.now() - began) * 1000;
  if (fps < 28) throw new Error(`A viewer got only ${fps.toFixed(1)} frames a second`);
  return { cores, mebibytes: usage(server.pid).mebibytes };
}

/** Counted by the frame, less start-up, so that falling behind does not make it look cheap. */
async function stock(): Promise<number> {
  const cpuFor = async (seconds: number) => {
    const chain = `! pngdec ! videoconvert ! video/x-raw,format=I420 ! imagefreeze is-live=true ` +
      `num-buffers=${30 * seconds} ! video/x-raw,framerate=30/1 ! ` +
      `x264enc speed-preset=veryfast tune=zerolatency ! fakesink`;
    const command = ["gst-launch-1.0", "filesrc", `location=${photo}`, ...chain.split(" ")];
    return (await measure(command)).cpuSeconds;
  };
  return (await cpuFor(1 + SECONDS) - await cpuFor(1)) / SECONDS;
}

async function rtsp(count: number) {
  const ports = new Set<number>();
  while (ports.size < count) ports.add(freePort());
  await using stack = new AsyncDisposableStack();
  const server = stack.use(slates([...ports].map((port) => `sink.rtsp({ port: ${port} })`)));
  await until(() => [...ports].every((port) => isListening(port)));
  const readers = [...ports].map((port) =>
    stack.use(reader("-rtsp_transport", "tcp", "-i", `rtsp://127.0.0.1:${port}/live`))
  );
  return await served(server, readers);
}

async function rtmp() {
  const url = `rtmp://127.0.0.1:${freePort()}/live/key`;
  await using listener = reader("-listen", "1", "-i", url);
  await using server = slates([`sink.rtmp("${url}")`]);
  return await served(server, [listener]);
}

/** `gstpipe run` with a control port and without, side by side, each with an RTSP viewer. */
async function controlled(): Promise<number[]> {
  await using stack = new AsyncDisposableStack();
  const runs = [];
  for (const flags of [["--control", `${freePort()}`], []]) {
    const port = freePort();
    const file = files(`slate-${port}.json`);
    const slate = src.image(photo, { fps: 30 }).to(sink.rtsp({ port }));
    Deno.writeTextFileSync(file, JSON.stringify(slate));
    const command = [Deno.execPath(), ...denoRun(`${ROOT}/cli/main.ts`), "run", file, ...flags];
    runs.push(stack.use(new Child(command)));
    await until(() => isListening(port));
    const viewer = reader("-rtsp_transport", "tcp", "-i", `rtsp://127.0.0.1:${port}/live`);
    stack.use(viewer);
    await until(() => framesRead(viewer));
  }
  // V8 tidies its heap some seconds after a start, and Linux counts CPU time in steps of 10 ms.
  await delay(10_000);
  return await Promise.all(runs.map((run) => load(run, 4 * SECONDS)));
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return (performance.now() - began) / 1000;
}

/** Seconds until ffmpeg has decoded a first picture, with its start-up, and then a new one. */
async function delays(): Promise<Record<string, number[]>> {
  await Deno.copyFile(photo, files("watched.png"));
  await using running = await src.image(files("watched.png"), { fps: 30, watch: true })
    .to(sink.rtsp({ port: 0 })).start();
  const url = await rtspUrl(running);
  const [first, changed]: number[][] = [[], []];
  for (let round = 0; round < 6; round++) {
    await delay(700);
    await using viewer = new Viewer("-rtsp_transport", round % 2 ? "udp" : "tcp", url);
    first.push(await timed(() => until(() => viewer.pictures.length)));
    await delay(1000);
    const [{ luma }] = viewer.pictures;
    await Deno.copyFile(round % 2 ? photo : dark, files("next.png"));
    await Deno.rename(files("next.png"), files("watched.png"));
    const isNew = () => Math.abs(viewer.pictures.at(-1)!.luma - luma) > 20;
    changed.push(await timed(() => until(isNew)));
  }
  return { "A new viewer's first picture": first, "A changed picture": changed };
}

const peer = await stock();
const [one, pushed, many] = [await rtsp(1), await rtmp(), await rtsp(CROWD)];
const row = (work: string, ours: number) => (
  { work, unit: "% of a core", ours: 100 * ours, peer: 100 * peer, atMost: 0.1 }
);
report("A live 1080p30 slate, beside imagefreeze and x264enc", [
  row("To one RTSP viewer", one.cores),
  row("To RTMP, with silence", pushed.cores),
  row(`Each of ${CROWD}, with an RTSP viewer each`, many.cores / CROWD),
]);
console.log(
  `\nFrom those ${CROWD}, two cores would hold ${Math.floor(2 * CROWD / many.cores)} slates, ` +
    `against ${Math.floor(2 / peer)} stock chains. ` +
    `Each slate after the first adds ${
      ((many.mebibytes - one.mebibytes) / (CROWD - 1)).toFixed(0)
    } MiB.`,
);
const [open, plain] = await controlled();
report("The same slate with an idle control port, beside one without", [
  { work: "CPU", unit: "% of a core", ours: 100 * open, peer: 100 * plain, atMost: 1.1 },
]);
for (const [what, seconds] of Object.entries(await delays())) {
  console.log(
    `${what}: ${median(seconds).toFixed(2)} s, at worst ${Math.max(...seconds).toFixed(2)} s ` +
      `(target: 2 s).`,
  );
}
