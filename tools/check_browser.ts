/**
 * Plays and seeks encode-once videos in headless Chromium, and looks at the pictures that it shows.
 * Needs `chromium` on PATH, or its path in CHROMIUM.
 *
 *     ./dev deno run -A tools/check_browser.ts
 */
import { sink, src } from "../mod.ts";
import { ffmpeg, writePng } from "../tests/support/ffmpeg.ts";
import { scratch, spawn } from "../tests/support/system.ts";

const SLIDE_SECONDS = 21;
const COLORS = [[200, 30, 40], [20, 160, 60], [30, 60, 210]];
const VIDEOS = { "h264.mp4": {}, "vp9.webm": {}, "vp8.webm": { codec: "vp8" } } as const;
/** Forwards and back: on keyframes, just before them, and beside each change of picture. */
const SEEKS = [62.9, 0.5, 21.02, 20.98, 41.98, 42.02, 2, 1.98, 33.3];

const PAGE = `<!doctype html><script type="module">
const seen = [];
const next = (video, type) => new Promise((resolve, reject) => {
  video.addEventListener(type, resolve, { once: true });
  video.onerror = () => reject(new Error(video.error.message));
});
const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
for (const name of ${JSON.stringify(Object.keys(VIDEOS))}) {
  const video = Object.assign(document.createElement("video"), { muted: true });
  document.documentElement.append(video);
  const result = { name, shots: [] };
  const shoot = () => {
    canvas.drawImage(video, 0, 0, 1, 1);
    const color = [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    result.shots.push({ time: video.currentTime, color });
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
    for (const time of ${JSON.stringify(SEEKS)}) await seek(time), shoot();
    await seek(18.5);
    await video.play();
    while (video.currentTime < 23.5) await next(video, "timeupdate");
    shoot();
    video.currentTime = video.duration - 1;
    await next(video, "ended");
  } catch (error) {
    result.error = error + " at " + video.currentTime + " s";
  }
  seen.push(result);
}
await fetch("/seen", { method: "POST", body: JSON.stringify(seen) });
</script>`;

interface Seen {
  name: string;
  duration?: number;
  error?: string;
  shots: { time: number; color: number[] }[];
}

function faultsOf({ duration = NaN, error, shots }: Seen): string[] {
  const faults = error ? [error] : [];
  if (!(Math.abs(duration - COLORS.length * SLIDE_SECONDS) < 0.1)) {
    faults.push(`it lasts ${duration} s`);
  }
  for (const { time, color } of shots) {
    const expected = COLORS[Math.floor(time / SLIDE_SECONDS)];
    if (expected.some((value, i) => Math.abs(value - color[i]) > 24)) {
      faults.push(`at ${time} s it shows ${color}, not ${expected}`);
    }
  }
  return faults;
}

await using at = await scratch();
const slides = await Promise.all(COLORS.map(async (color, i) => ({
  image: await writePng(at(`${i}.png`), 640, 360, () => color),
  duration: `${SLIDE_SECONDS}s` as const,
})));
await ffmpeg("-f", "lavfi", "-i", `sine=d=${COLORS.length * SLIDE_SECONDS}`, at("a.wav"));
await src.slides(slides, { fps: 30 }).audio(at("a.wav"))
  .to(...Object.entries(VIDEOS).map(([name, options]) => sink.file(at(name), options))).run();

const reported = Promise.withResolvers<Seen[]>();
await using server = Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen() {} },
  async (request) => {
    const name = new URL(request.url).pathname.slice(1);
    if (request.method === "POST") reported.resolve(await request.json());
    if (Object.hasOwn(VIDEOS, name)) return new Response(await Deno.readFile(at(name)));
    return new Response(PAGE, { headers: { "content-type": "text/html" } });
  },
);
const browser = spawn(Deno.env.get("CHROMIUM") ?? "chromium", [
  ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
  ...["--disable-background-networking", "--disable-component-update", "--mute-audio"],
  // Chromium does not start as root with its sandbox on.
  ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
  `--user-data-dir=${at("profile")}`,
  // Without this, a headless browser exits once the page has loaded.
  "--remote-debugging-port=0",
  `http://127.0.0.1:${server.addr.port}/`,
]);
const seen = await Promise.race([reported.promise, browser.result]);
if (!Array.isArray(seen)) throw new Error(`Chromium ended without a result:\n${seen.stderr}`);
browser.child.kill();
await browser.result;

for (const video of seen) {
  const faults = faultsOf(video);
  const verdict = faults.join("; ") || `played, and right at all ${video.shots.length} times`;
  console.log(`${video.name}: ${verdict}`);
  if (faults.length > 0) Deno.exitCode = 1;
}
