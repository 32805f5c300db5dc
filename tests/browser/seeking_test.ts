/** Plays and seeks videos whose frames and fades are written, and looks at what Chromium shows. */
import { assertEquals } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { ffmpeg, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { inBrowser } from "./support.ts";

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
  "fade_600.mp4": { fade: 600 },
  "fade_600.mkv": { fade: 600, keyframeInterval: "1m" },
};

/** A frame of each slide that no fade reaches. */
const UNMIXED = [15, 945, 1887];
/** Forwards and back: on keyframes, just before them, beside each change of picture, and in fades. */
const SEEKS = [...UNMIXED, 630, 629, 1259, 1260, 300, 299, 999, 631, 644, 645, 646, 1250, 500, 600]
  .map((frame) => (frame + 0.5) / FPS);

const WATCH = `(async () => {
const next = (video, type) => new Promise((resolve, reject) => {
  video.addEventListener(type, resolve, { once: true });
  video.onerror = () => reject(new Error(video.error.message));
});
const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
const name = location.search.slice(1);
const video = Object.assign(document.createElement("video"), { muted: true });
document.documentElement.append(video);
const result = { name, shots: [] };
const shown = () => {
  const frame = new VideoFrame(video);
  canvas.drawImage(frame, 0, 0, 1, 1);
  const time = frame.timestamp / 1e6 + ${0.5 / FPS};
  frame.close();
  return { time, color: [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)] };
};
const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
const seek = async (time) => {
  video.currentTime = time;
  await next(video, "seeked");
  // The frame may come a little after the event, and until the first there is none to look at.
  const isShown = async () => Math.abs(shown().time - time) < ${0.5 / FPS};
  while (!await isShown().catch(() => false)) await pause();
  result.shots.push(shown());
};
const watch = async () => {
  video.src = URL.createObjectURL(await (await fetch(name)).blob());
  await next(video, "canplaythrough");
  result.duration = video.duration;
  for (const time of ${JSON.stringify(SEEKS)}) await seek(time);
  await video.play();
  while (video.currentTime < 20.6) await pause(), result.shots.push(shown());
  video.currentTime = video.duration - 0.2;
  await next(video, "ended");
};
const stuck = new Promise((_, reject) => setTimeout(reject, 60_000, "It is stuck"));
await Promise.race([watch(), stuck]).catch((error) => {
  result.error = error + " at " + video.currentTime + " s";
});
return result;
})()`;

interface Seen {
  name: string;
  duration?: number;
  error?: string;
  shots: { time: number; color: number[] }[];
}

/** The exact blend of the slides' colours at a time. A fade lies across the change of slide. */
function colorAt(colors: number[][], time: number, fade: number): number[] {
  const frame = Math.floor(time * FPS);
  const change = Math.min(Math.max(Math.round(frame / SLIDE_FRAMES), 1), colors.length - 1);
  const step = frame - (change * SLIDE_FRAMES - Math.floor(fade / 2)) + 1;
  const share = Math.min(Math.max(step / (fade + 1), 0), 1);
  return colors[change - 1].map((old, i) => old + share * (colors[change][i] - old));
}

const distance = (a: number[], b: number[]) => Math.max(...a.map((it, i) => Math.abs(it - b[i])));

/** Each shot, beside the blend of the slides as this browser shows them. */
function compared({ name, shots }: Seen) {
  const colors = shots.slice(0, UNMIXED.length).map(({ color }) => color);
  return shots.map(({ time, color }) => {
    const expected = colorAt(colors, time, VIDEOS[name].fade).map(Math.round);
    return { time, color, expected, error: distance(color, expected) };
  });
}

function faultsOf(video: Seen): string[] {
  const { duration = NaN, error, shots } = video;
  if (error) return [error];
  return [
    ...Math.abs(duration - SECONDS) < 0.1 ? [] : [`it lasts ${duration} s`],
    ...COLORS.flatMap((color, i) =>
      distance(color, shots[i].color) > 24 ? `slide ${i + 1} is ${shots[i].color}` : []
    ),
    ...compared(video).filter(({ error }) => error > 8)
      .map(({ time, color, expected }) => `at ${time} s it shows ${color}, not ${expected}`),
  ];
}

inBrowser("stills and fades play, and a seek shows the right blend", async (page) => {
  await using at = await scratch();
  const slides = await Promise.all(COLORS.map(async (color, i) => ({
    image: await writePng(at(`${i}.png`), 160, 90, () => color),
    duration: `${SLIDE_FRAMES / FPS}s` as const,
  })));
  await ffmpeg("-f", "lavfi", "-i", `sine=d=${SECONDS}:r=8000`, at("a.wav"));
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const name = new URL(url).pathname.slice(1);
    return Object.hasOwn(VIDEOS, name)
      ? new Response(Deno.readFileSync(at(name)))
      : new Response("", { headers: { "content-type": "text/html" } });
  });
  for (const [name, { fade, ...options }] of Object.entries(VIDEOS)) {
    await src.slides(slides, { fps: FPS, crossfade: `${Math.round(fade * 1000 / FPS)}ms` })
      .audio(at("a.wav")).to(sink.file(at(name), options)).run();
    await page.goto(`http://127.0.0.1:${server.addr.port}/?${name}`);
    assertEquals(faultsOf(await page.evaluate(WATCH)), [], name);
  }
});
