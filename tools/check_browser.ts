/**
 * Plays and seeks encode-once videos in headless Chromium, and looks at the pictures that it shows.
 * Needs `chromium` on PATH, or its path in CHROMIUM.
 *
 *     ./dev deno run -A tools/check_browser.ts [NAME…]
 */
import { sink, src } from "../mod.ts";
import { ffmpeg, writePng } from "../tests/support/ffmpeg.ts";
import { scratch, spawn } from "../tests/support/system.ts";

const FPS = 30;
const SLIDE_FRAMES = 630;
const COLORS = [[200, 30, 40], [20, 160, 60], [30, 60, 210]];
const SECONDS = COLORS.length * SLIDE_FRAMES / FPS;

/** Each with the frames of its crossfades, which are written in H.264. */
const VIDEOS: Record<string, { fade: number; codec?: "vp8"; keyframeInterval?: "1m" }> = {
  "h264.mp4": { fade: 0 },
  "vp9.webm": { fade: 0 },
  "vp8.webm": { fade: 0, codec: "vp8" },
  "fade_1.mp4": { fade: 1 },
  "fade_30.mp4": { fade: 30 },
  "fade_30.mov": { fade: 30 },
  "fade_30.mkv": { fade: 30 },
  "fade_280.mp4": { fade: 280, keyframeInterval: "1m" },
  "fade_600.mp4": { fade: 600 },
  "fade_600.mkv": { fade: 600, keyframeInterval: "1m" },
};

/** Forwards and back: on keyframes, just before them, beside each change of picture, and in fades. */
const SEEKS = [1887, 15, 630, 629, 1259, 1260, 300, 299, 999, 631, 644, 645, 646, 616, 1250, 500]
  .map((frame) => (frame + 0.5) / FPS);

const PAGE = `<!doctype html><script type="module">
const next = (video, type) => new Promise((resolve, reject) => {
  video.addEventListener(type, resolve, { once: true });
  video.onerror = () => reject(new Error(video.error.message));
});
const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
const name = location.search.slice(1);
const video = Object.assign(document.createElement("video"), { muted: true });
document.documentElement.append(video);
const result = { name, shots: [] };
const shoot = (sought) => {
  const frame = new VideoFrame(video);
  canvas.drawImage(frame, 0, 0, 1, 1);
  const color = [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  result.shots.push({ time: sought ?? frame.timestamp / 1e6 + ${0.5 / FPS}, color });
  frame.close();
};
const shown = () => new Promise((resolve) => video.requestVideoFrameCallback(resolve));
const seek = async (time) => {
  video.currentTime = time;
  await Promise.all([next(video, "seeked"), shown()]);
};
try {
  video.src = URL.createObjectURL(await (await fetch(name)).blob());
  // An earlier seek may go by the audio, in which webmmux marks no keyframes.
  await Promise.all([next(video, "loadeddata"), shown()]);
  result.duration = video.duration;
  for (const time of ${JSON.stringify(SEEKS)}) await seek(time), shoot(time);
  await seek(20);
  await video.play();
  while (video.currentTime < 22) await shown(), shoot();
  video.currentTime = video.duration - 1;
  await next(video, "ended");
} catch (error) {
  result.error = error + " at " + video.currentTime + " s";
}
await fetch("/seen", { method: "POST", body: JSON.stringify(result) });
</script>`;

interface Seen {
  name: string;
  duration?: number;
  error?: string;
  shots: { time: number; color: number[] }[];
}

/** The exact blend at a time. A fade lies across the change of slide. */
function colorAt(time: number, fade: number): number[] {
  const frame = Math.floor(time * FPS);
  const change = Math.min(Math.max(Math.round(frame / SLIDE_FRAMES), 1), COLORS.length - 1);
  const step = frame - (change * SLIDE_FRAMES - Math.floor(fade / 2)) + 1;
  const share = Math.min(Math.max(step / (fade + 1), 0), 1);
  return COLORS[change - 1].map((old, i) => old + share * (COLORS[change][i] - old));
}

function errorOf(name: string, { time, color }: Seen["shots"][number]): number {
  return Math.max(...colorAt(time, VIDEOS[name].fade).map((it, i) => Math.abs(it - color[i])));
}

function faultsOf({ name, duration = NaN, error, shots }: Seen): string[] {
  const faults = error ? [error] : [];
  if (!(Math.abs(duration - SECONDS) < 0.1)) faults.push(`it lasts ${duration} s`);
  // A browser may take VP8 for BT.709.
  for (const shot of shots.filter((it) => errorOf(name, it) > (VIDEOS[name].codec ? 24 : 8))) {
    const expected = colorAt(shot.time, VIDEOS[name].fade).map(Math.round);
    faults.push(`at ${shot.time} s it shows ${shot.color}, not ${expected}`);
  }
  return faults;
}

await using at = await scratch();
const slides = await Promise.all(COLORS.map(async (color, i) => ({
  image: await writePng(at(`${i}.png`), 320, 180, () => color),
  duration: `${SLIDE_FRAMES / FPS}s` as const,
})));
await ffmpeg("-f", "lavfi", "-i", `sine=d=${SECONDS}`, at("a.wav"));

let reported = Promise.withResolvers<Seen>();
await using server = Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen() {} },
  async (request) => {
    const name = new URL(request.url).pathname.slice(1);
    if (request.method === "POST") reported.resolve(await request.json());
    if (Object.hasOwn(VIDEOS, name)) return new Response(await Deno.readFile(at(name)));
    return new Response(PAGE, { headers: { "content-type": "text/html" } });
  },
);

async function watch(name: string): Promise<Seen> {
  reported = Promise.withResolvers();
  const browser = spawn(Deno.env.get("CHROMIUM") ?? "chromium", [
    ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
    ...["--disable-background-networking", "--disable-component-update", "--mute-audio"],
    // Chromium does not start as root with its sandbox on.
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    `--user-data-dir=${at(`${name}.profile`)}`,
    // Without this, a headless browser exits once the page has loaded.
    "--remote-debugging-port=0",
    `http://127.0.0.1:${server.addr.port}/?${name}`,
  ]);
  const seen = await Promise.race([reported.promise, browser.result]);
  if ("stderr" in seen) throw new Error(`Chromium gave no result for ${name}:\n${seen.stderr}`);
  browser.child.kill();
  await browser.result;
  return seen;
}

for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(VIDEOS)) {
  const { fade, ...options } = VIDEOS[name];
  await src.slides(slides, { fps: FPS, crossfade: `${Math.round(fade * 1000 / FPS)}ms` })
    .audio(at("a.wav")).to(sink.file(at(name), options)).run();
  const video = await watch(name);
  const faults = faultsOf(video);
  const worst = Math.max(...video.shots.map((shot) => errorOf(name, shot)));
  const verdict = faults.join("; ") ||
    `played, and within ${Math.ceil(worst)} levels at all ${video.shots.length} times`;
  console.log(`${name}: ${verdict}`);
  if (faults.length > 0) Deno.exitCode = 1;
}
