/**
 * Twelve 12 MP photographs, 4 s each, to 1080p30 with crossfades of 1 s: beside the same with cuts,
 * and beside ffmpeg's `xfade`. Ours is a whole Deno process. Each PSNR is over the first 7 s, against
 * the frames that the same program gave its encoder.
 */
import { ffmpeg } from "../tests/support/ffmpeg.ts";
import { scratch } from "../tests/support/system.ts";
import { type Command, compare, measure } from "./support/measure.ts";
import { report } from "./support/report.ts";
import { lossless, megabytes, psnr, script } from "./support/video.ts";

const PHOTOS = "/usr/share/backgrounds/mate/nature";

await using at = await scratch();
const here = { cwd: at.path };

const names = [...Deno.readDirSync(PHOTOS)].map(({ name }) => name).sort().slice(0, 12);
for (const name of names) {
  await ffmpeg("-i", `${PHOTOS}/${name}`, "-s", "4608x2592", "-q:v", "3", at(name));
}

function show(count: number, crossfade: string): string {
  const slides = names.slice(0, count).map((image) => ({ image, duration: "4s" }));
  const options = { width: 1920, height: 1080, fps: 30, crossfade };
  return `src.slides(${JSON.stringify(slides)}, ${JSON.stringify(options)})`;
}

/** Each photograph is decoded and scaled once. The fades lie across the changes, as ours do. */
function xfade(count: number, output: string): Command {
  const inputs = names.slice(0, count);
  const graph = inputs.map((_, n) =>
    `[${n}]scale=1920:1080,format=yuv420p,loop=149:1[${n === 0 ? "m0" : `s${n}`}]` +
    (n === 0 ? "" : `;[m${n - 1}][s${n}]xfade=duration=1:offset=${4 * n - 0.5}[m${n}]`)
  );
  return [
    ...["ffmpeg", "-v", "error", ...inputs.flatMap((name) => ["-framerate", "30", "-i", name])],
    ...["-filter_complex", graph.join(";"), "-map", `[m${count - 1}]`, "-t", `${4 * count}`],
    ...`-pix_fmt yuv420p -c:v libx264 ${output}`.split(" "),
  ];
}

const cost = await compare({
  fades: script(at("fades.ts"), `${show(12, "1s")}.to(sink.file("fades.mp4"))`),
  cuts: script(at("cuts.ts"), `${show(12, "0s")}.to(sink.file("cuts.mp4"))`),
}, here);
const peer = await measure(xfade(12, "-preset veryfast peer.mp4"), here);

await measure(script(at("exact.ts"), show(2, "1s") + lossless("exact.mkv")), here);
await measure(xfade(2, "-preset ultrafast -qp 0 peer.mkv"), here);
// The last half second of the references lacks the fade to the third photograph.
for (const name of ["exact", "peer"]) {
  await ffmpeg("-i", at(`${name}.mkv`), "-t", "7.4", "-c", "copy", at(`${name}.nut`));
}

const [size, cutsSize, peerSize] = ["fades", "cuts", "peer"].map((it) =>
  megabytes(at(`${it}.mp4`))
);
const { seconds, cpuSeconds } = cost.fades;
report("Twelve 12 MP photographs to 1080p30, with crossfades", [
  { work: "Time, against cuts", unit: "s", ours: seconds, peer: cost.cuts.seconds, atMost: 1.3 },
  { work: "CPU time, against cuts", unit: "s", ours: cpuSeconds, peer: cost.cuts.cpuSeconds },
  { work: "Size, against cuts", unit: "MB", ours: size, peer: cutsSize, atMost: 2 },
  { work: "Time, against xfade", unit: "s", ours: seconds, peer: peer.seconds, atMost: 1 / 25 },
  { work: "CPU time, against xfade", unit: "s", ours: cpuSeconds, peer: peer.cpuSeconds },
  { work: "Size, against xfade", unit: "MB", ours: size, peer: peerSize, atMost: 1 },
  {
    work: "PSNR, against xfade",
    unit: "dB",
    ours: await psnr(at("fades.mp4"), at("exact.nut")),
    peer: await psnr(at("peer.mp4"), at("peer.nut")),
    atLeast: 1,
  },
]);
