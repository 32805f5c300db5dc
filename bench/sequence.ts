/** Joining clips: 500 against 50, and 50 against ffmpeg's concat filter. */
import { measure } from "./support/measure.ts";
import { report } from "./support/report.ts";

const folder = Deno.makeTempDirSync();
const ffmpeg = (...flags: string[]) => measure(["ffmpeg", "-v", "error", "-y", ...flags]);
const clip = (n: number) => `${folder}/${n}.mp4`;

async function join(count: number) {
  const script = `${import.meta.dirname}/sequence/join.ts`;
  const cost = await measure([Deno.execPath(), "run", "-A", script, folder, `${count}`]);
  const most: { task: number; fd: number } = JSON.parse(
    Deno.readTextFileSync(`${folder}/most.json`),
  );
  return { ...cost, ...most };
}

try {
  await ffmpeg(
    ..."-f lavfi -i testsrc2=s=640x360:r=30:d=1 -f lavfi -i sine=d=1".split(" "),
    clip(0),
  );
  for (let n = 1; n < 500; n++) Deno.copyFileSync(clip(0), clip(n));
  const [few, many] = [await join(50), await join(500)];
  const peer = await ffmpeg(
    ...Array.from({ length: 50 }, (_, n) => ["-i", clip(n)]).flat(),
    ..."-filter_complex concat=n=50:a=1 -preset veryfast".split(" "),
    `${folder}/peer.mp4`,
  );
  const growth = "500 clips / 50";
  report("Joining clips of 1 s at 360p30, with sound", [
    { work: `${growth}: time`, unit: "s", ours: many.seconds, peer: few.seconds, atMost: 11 },
    { work: `${growth}: memory`, unit: "MiB", ours: many.peakMiB, peer: few.peakMiB, atMost: 1.25 },
    { work: `${growth}: threads`, unit: "", ours: many.task, peer: few.task, atMost: 1.25 },
    { work: `${growth}: descriptors`, unit: "", ours: many.fd, peer: few.fd, atMost: 1.25 },
    { work: "50 clips / ffmpeg: time", unit: "s", ours: few.seconds, peer: peer.seconds },
    { work: "50 clips / ffmpeg: memory", unit: "MiB", ours: few.peakMiB, peer: peer.peakMiB },
  ]);
} finally {
  Deno.removeSync(folder, { recursive: true });
}
