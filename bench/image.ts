/** staticimagesrc and slideshowsrc beside GStreamer's stock chain, as whole gst-launch processes. */
import { join } from "node:path";
import { type Command, compare, measure } from "./support/measure.ts";
import { report } from "./support/report.ts";

const PHOTO = "/usr/share/backgrounds/mate/nature/Dune.jpg";
const cwd = Deno.makeTempDirSync({ prefix: "gstpipe-bench-" });
const env = {
  GST_PLUGIN_PATH: join(import.meta.dirname!, "../plugin/build"),
  GST_REGISTRY: join(cwd, "registry.bin"),
};

const words = (line: string): Command => line.trim().split(/\s+/);
const launch = (line: string): Command => words(`gst-launch-1.0 -q ${line} ! fakesink`);
const nv12 = (width: number, height: number) =>
  `video/x-raw,format=NV12,width=${width},height=${height}`;

const ours = (file: string, caps: string, frames = 1) =>
  launch(`staticimagesrc location=${file} num-buffers=${frames} ! ${caps}`);

/** The stock chain at its best: a named decoder, then one scale and conversion before the freeze. */
const stock = (file: string, caps: string, frames = 1, after = "") =>
  launch(
    `filesrc location=${file} ! ${file.endsWith("png") ? "pngdec" : "jpegdec"} ! videoscale
     ! videoconvert ! ${caps} ! imagefreeze num-buffers=${frames} ${after}`,
  );

/** Tiles the photograph rather than enlarging it, so every size has the same detail to decode. */
async function makeImage(file: string, width: number, height: number): Promise<void> {
  const tiles = `tile=${Math.ceil(width / 1680)}x${Math.ceil(height / 1050)}`;
  const format = file.endsWith("png") ? "rgb24" : "yuvj420p";
  const filters = `loop=-1:1,${tiles},crop=${width}:${height}:0:0,format=${format}`;
  await measure(words(`ffmpeg -i ${PHOTO} -vf ${filters} -frames:v 1 -q:v 3 ${file}`), { cwd });
}

/** The photograph enlarged, which leaves little to decode and so favours the stock chain. */
async function makeSmooth(file: string): Promise<void> {
  await measure(words(`ffmpeg -i ${PHOTO} -vf scale=6000:4000 smooth.ppm`), { cwd });
  await measure(words(`cjpeg -quality 92 -outfile ${file} smooth.ppm`), { cwd });
}

async function againstStock(): Promise<void> {
  const [fitted, hd] = [nv12(1620, 1080), nv12(1920, 1080)];
  const cost = await compare({
    load: ours("24mp.jpg", fitted),
    stockLoad: stock("24mp.jpg", fitted),
    smooth: ours("smooth.jpg", fitted),
    stockSmooth: stock("smooth.jpg", fitted),
    png: ours("hd.png", hd),
    stockPng: stock("hd.png", hd),
    one: ours("hd.jpg", hd),
    stockOne: stock("hd.jpg", hd),
    many: ours("hd.jpg", hd, 1e6),
    stockMany: stock("hd.jpg", hd, 1e6),
    stockFiltered: stock("hd.jpg", hd, 1e6, `! ${hd}`),
  }, { cwd, env, runs: 7 });
  const first = (work: string, name: keyof typeof cost, peer: keyof typeof cost) => (
    { work, unit: "ms", ours: cost[name].seconds * 1000, peer: cost[peer].seconds * 1000 }
  );
  report("staticimagesrc against the stock chain", [
    { ...first("First frame, 24 MP JPEG to 1620x1080 NV12", "load", "stockLoad"), atMost: 0.7 },
    {
      work: "Peak memory, the same job",
      unit: "MiB",
      ours: cost.load.peakMiB,
      peer: cost.stockLoad.peakMiB,
      atMost: 0.7,
    },
    { ...first("First frame, a smooth one at quality 92", "smooth", "stockSmooth"), atMost: 0.7 },
    first("First frame, 1080p PNG to NV12", "png", "stockPng"),
    {
      work: "CPU a frame, 1080p NV12, a million frames",
      unit: "µs",
      ours: cost.many.cpuSeconds - cost.one.cpuSeconds,
      peer: cost.stockMany.cpuSeconds - cost.stockOne.cpuSeconds,
      atMost: 1.3,
    },
    // Above, only our frames pass through a caps filter, since the stock chain's is before the freeze.
    {
      work: "The same, with a caps filter after both",
      unit: "µs",
      ours: cost.many.cpuSeconds - cost.one.cpuSeconds,
      peer: cost.stockFiltered.cpuSeconds - cost.stockOne.cpuSeconds,
      atMost: 1,
    },
  ]);
}

async function againstVips(): Promise<void> {
  await makeImage("48mp.jpg", 8000, 6000);
  await measure(words("heif-enc -q 30 -p preset=ultrafast -o 48mp.heic 48mp.jpg"), { cwd });
  for (const file of ["48mp.jpg", "48mp.heic"]) {
    const cost = await compare({
      ours: ours(file, nv12(1440, 1080)),
      vips: words(`vips thumbnail ${file} small.v 1920 --height 1080`),
    }, { cwd, env, runs: 3 });
    report(`${file} to 1080p, against vips thumbnail`, [
      { work: "Time", unit: "s", ours: cost.ours.seconds, peer: cost.vips.seconds, atMost: 1.2 },
      {
        work: "Peak memory",
        unit: "MiB",
        ours: cost.ours.peakMiB,
        peer: cost.vips.peakMiB,
        atMost: 1.2,
      },
    ]);
  }
}

/** zoompan moves by whole pixels, and is commonly given a larger picture to hide that. */
async function againstZoompan(): Promise<void> {
  const caps = "video/x-raw,format=I420,width=1920,height=1080";
  const zoompan =
    "scale=7680:4320,zoompan=z=1+on/500:x=iw/2-iw/zoom/2:y=ih/2-ih/zoom/2:d=100:s=1920x1080";
  const cost = await compare({
    ours: launch(`staticimagesrc location=24mp.jpg num-buffers=100 zoom=1.2 ! ${caps}`),
    peer: words(`ffmpeg -i 24mp.jpg -vf ${zoompan} -f null -`),
  }, { cwd, env, runs: 1 });
  report("A zoom against ffmpeg's zoompan from 8K", [{
    work: "CPU a frame, 24 MP JPEG to 1080p, 100 frames",
    unit: "ms",
    ours: cost.ours.cpuSeconds * 10,
    peer: cost.peer.cpuSeconds * 10,
  }]);
}

function slideshow(count: number): Command {
  const slides = Array.from({ length: count }, (_, i) => `2:s${i}`);
  return launch(`slideshowsrc slides=${slides.join(";")}`);
}

async function atScale(): Promise<void> {
  for (let i = 0; i < 10_000; i++) Deno.linkSync(join(cwd, "small.jpg"), join(cwd, `s${i}`));
  const [fitted, hd] = [nv12(1620, 1080), nv12(1920, 1080)];
  const cost = await compare({
    long: ours("hd.jpg", hd, 1e7),
    short: ours("hd.jpg", hd, 1e3),
    large: ours("240mp.jpg", fitted),
    small: ours("24mp.jpg", fitted),
    longShow: slideshow(10_000),
    shortShow: slideshow(1000),
  }, { cwd, env, runs: 1 });
  type Name = keyof typeof cost;
  const memory = (work: string, big: Name, base: Name, atMost: number) => (
    { work, unit: "MiB", ours: cost[big].peakMiB, peer: cost[base].peakMiB, atMost }
  );
  const time = (work: string, big: Name, base: Name) => (
    { work, unit: "s", ours: cost[big].seconds, peer: cost[base].seconds, atMost: 11 }
  );
  report("The image sources against a smaller job of their own", [
    memory("Peak memory, ten million frames against a thousand", "long", "short", 1.05),
    time("First frame, 240 MP against 24 MP", "large", "small"),
    time("10,000 slides against 1,000", "longShow", "shortShow"),
    memory("Peak memory, the same shows", "longShow", "shortShow", 1.5),
  ]);
}

try {
  await makeImage("240mp.jpg", 16000, 15000);
  await makeImage("24mp.jpg", 6000, 4000);
  await makeSmooth("smooth.jpg");
  await makeImage("hd.jpg", 1920, 1080);
  await makeImage("hd.png", 1920, 1080);
  await makeImage("small.jpg", 160, 90);
  await measure(launch("fakesrc num-buffers=1"), { cwd, env }); // builds the plugin registry
  await againstStock();
  await againstZoompan();
  await againstVips();
  await atScale();
} finally {
  Deno.removeSync(cwd, { recursive: true });
}
