/**
 * Encoding a 1080p30 photograph once, beside ffmpeg. Ours is a whole Deno process that uses
 * `mod.ts`. The peers are ffmpeg's best single command, with its default keyframes, and an expert's two steps: encode 2 s, then
 * repeat that by stream copy.
 */
import { ffmpeg } from "../tests/support/ffmpeg.ts";
import { PHOTO, scratch } from "../tests/support/system.ts";
import { type Command, compare, measure } from "./support/measure.ts";
import { report } from "./support/report.ts";
import { megabytes, script } from "./support/video.ts";

await using at = await scratch();
const here = { cwd: at.path };
const words = (line: string) => line.split(" ");

const FFMPEG = "ffmpeg -v error -y";
const ENCODE = "-vf format=yuv420p,loop=-1:1 -c:v libx264 -preset veryfast -tune stillimage";
const STILL = `${FFMPEG} -framerate 30 -i hd.png`;

/** `rest` is what follows the looped input in the second step. */
function twoStep(rest: string): Command {
  const group = `${STILL} ${ENCODE} -bf 0 -t 2 group.mp4`;
  return ["sh", "-c", `${group} && ${FFMPEG} -stream_loop -1 -i group.mp4 ${rest} peer.mp4`];
}

/** A script that writes `NAME.mp4` from the chain. */
function ours(name: string, chain: string): Command {
  return script(at(`${name}.ts`), `${chain}.to(sink.file("${name}.mp4"))`);
}

function still(duration: string): Command {
  return ours(duration, `src.image("hd.png", { fps: 30, duration: "${duration}" })`);
}

/** Over the first 4 s, against the picture converted with the matrix that the video used. */
async function psnr(name: string, matrix: string): Promise<number> {
  const { stdout } = await ffmpeg(
    ...["-t", "4", "-i", at(name), "-framerate", "30", "-i", at("hd.png"), "-filter_complex"],
    `[1]scale=out_color_matrix=${matrix}:flags=accurate_rnd,format=yuv420p,loop=-1:1[source];` +
      "[0][source]psnr=f=-:shortest=1",
    ...words("-f null -"),
  );
  const values = [...stdout.matchAll(/psnr_avg:([\d.]+)/g)].map(([, value]) => Number(value));
  return values.reduce((sum, value) => sum + value) / values.length;
}

await ffmpeg("-i", PHOTO, "-vf", "scale=1920:1080", at("hd.png"));
await ffmpeg(
  ...words("-f lavfi -i anoisesrc=d=240:c=pink:a=0.1:r=44100:seed=1 -f lavfi -i sine=d=240"),
  ...words("-filter_complex amerge,asplit[mp3][aac] -map [mp3] -q:a 2 -compression_level 9"),
  at("song.mp3"),
  ...words("-map [aac] -aac_coder fast"),
  at("song.m4a"),
);
await measure(still("1s"), here); // Fills Deno's and GStreamer's caches.

const single = await measure(words(`${STILL} ${ENCODE} -t 60 single.mp4`), here);
const cost = await compare({
  minute: still("60s"),
  ten: still("10m"),
  tenPeer: twoStep("-t 600 -c copy"),
  hundred: still("100m"),
  mp3: ours("mp3", `src.image("hd.png", { fps: 30 }).audio("song.mp3")`),
  mp3Peer: twoStep("-i song.mp3 -t 240 -c:v copy -c:a aac -b:a 192k"),
  m4a: ours("m4a", `src.image("hd.png", { fps: 30 }).audio("song.m4a")`),
  m4aPeer: twoStep("-i song.m4a -t 240 -c copy"),
}, { ...here, runs: 3 });
const singleSong = await measure(
  words(`${STILL} -i song.mp3 ${ENCODE} -c:a aac -b:a 192k -t 240 peer.mp4`),
  here,
);

const [ourPsnr, peerPsnr] = [await psnr("60s.mp4", "bt709"), await psnr("single.mp4", "bt601")];
const time = (
  work: string,
  ours: { seconds: number },
  peer: { seconds: number },
  atMost?: number,
) => ({ work, unit: "s", ours: ours.seconds, peer: peer.seconds, atMost });
// The allowance for the index: 64 bytes for each further frame.
const INDEX_MIB = (100 - 10) * 60 * 30 * 64 / 2 ** 20;

report("A 1080p30 photograph, encoded once", [
  time("60 s, against the single command", cost.minute, single, 1 / 8),
  time("10 min, against the two-step", cost.ten, cost.tenPeer, 1.5),
  {
    work: "PSNR, against the single command",
    unit: "dB",
    ours: ourPsnr,
    peer: peerPsnr,
    atLeast: (peerPsnr - 2) / peerPsnr,
  },
  {
    work: "Size, against the single command",
    unit: "MB",
    ours: megabytes(at("60s.mp4")),
    peer: megabytes(at("single.mp4")),
    atMost: 1.1,
  },
  time("4 min MP3, against the single command", cost.mp3, singleSong),
  time("4 min MP3, against the two-step", cost.mp3, cost.mp3Peer),
  time("4 min M4A (copied), against the two-step", cost.m4a, cost.m4aPeer),
  time("100 min, against our 10 min", cost.hundred, cost.ten, 10),
  {
    work: "Memory at 100 min, against our 10 min",
    unit: "MiB",
    ours: cost.hundred.peakMiB,
    peer: cost.ten.peakMiB,
    atMost: 1 + INDEX_MIB / cost.ten.peakMiB,
  },
]);
