/**
 * A logo on a minute of 1080p30, beside ffmpeg at the same preset and rate factor; and the same
 * video after a title card, beside itself alone. Ours is a whole Deno process. Each PSNR is over the
 * first 5 s, against the frames that the same program gave its encoder.
 */
import { ffmpeg, writePng } from "../tests/support/ffmpeg.ts";
import { PHOTO, scratch } from "../tests/support/system.ts";
import { compare, measure } from "./support/measure.ts";
import { report } from "./support/report.ts";
import { lossless, megabytes, psnr, script } from "./support/video.ts";

await using at = await scratch();
const here = { cwd: at.path };
const words = (line: string) => line.split(" ");

// The camera swings over a photograph, and is back where it began after 5 s.
await ffmpeg(
  ...["-framerate", "30", "-i", PHOTO, "-vf"],
  "scale=2560:1600:out_color_matrix=bt709:out_range=tv,format=yuv420p,loop=-1:1," +
    "crop=1920:1080:320+300*sin(2*PI*t/5):260+200*cos(2*PI*t/5),noise=alls=3:allf=t",
  ...words("-t 5 -preset veryfast -crf 21 -colorspace bt709 -color_primaries bt709"),
  ...["-color_trc", "bt709", at("5.mp4")],
);
await ffmpeg("-stream_loop", "11", "-i", at("5.mp4"), "-c", "copy", at("60.mp4"));
await ffmpeg("-stream_loop", "2", "-i", at("5.mp4"), "-c", "copy", at("15.mp4"));
await ffmpeg("-i", PHOTO, "-s", "1920x1080", at("card.jpg"));
await writePng(at("logo.png"), 240, 120, (x, y) => [250, x, 2 * y, (x + y) % 40 < 30 ? 220 : 0]);

const logo = (input: string) => `src.file("${input}").overlay("logo.png", { x: 24, y: 24 })`;
const overlay = (input: string, output: string) =>
  words(`ffmpeg -v error -y -i ${input} -i logo.png -filter_complex overlay=24:24 ${output}`);

await measure(script(at("exact.ts"), logo("5.mp4") + lossless("exact.mkv")), here);
await measure(overlay("5.mp4", "-preset ultrafast -qp 0 peer.mkv"), here);
const card = 'src.image("card.jpg", { duration: "5s", fps: 30 })';
const cost = await compare({
  ours: script(at("ours.ts"), `${logo("60.mp4")}.to(sink.file("ours.mp4"))`),
  peer: overlay("60.mp4", "-preset veryfast peer.mp4"),
  plain: script(at("plain.ts"), 'src.file("15.mp4").to(sink.file("plain.mp4"))'),
  titled: script(
    at("titled.ts"),
    `src.sequence([${card}, src.file("15.mp4")]).to(sink.file("titled.mp4"))`,
  ),
}, { ...here, runs: 1 });

type Name = keyof typeof cost;
const rows = (work: string, ours: Name, peer: Name, atMost: number[] = []) =>
  [
    { work: `${work}: time`, unit: "s", ours: cost[ours].seconds, peer: cost[peer].seconds },
    {
      work: `${work}: size`,
      unit: "MB",
      ours: megabytes(at(`${ours}.mp4`)),
      peer: megabytes(at(`${peer}.mp4`)),
    },
    { work: `${work}: memory`, unit: "MiB", ours: cost[ours].peakMiB, peer: cost[peer].peakMiB },
    {
      work: `${work}: CPU time`,
      unit: "s",
      ours: cost[ours].cpuSeconds,
      peer: cost[peer].cpuSeconds,
    },
  ].map((row, index) => ({ ...row, atMost: atMost[index] }));

const peerPsnr = await psnr(at("peer.mp4"), at("peer.mkv"));
report("Moving 1080p30 video", [
  ...rows("A logo on 60 s, against ffmpeg", "ours", "peer", [1.1, 1.15, 1.3]),
  {
    work: "Its PSNR",
    unit: "dB",
    ours: await psnr(at("ours.mp4"), at("exact.mkv")),
    peer: peerPsnr,
    atLeast: (peerPsnr - 0.1) / peerPsnr,
  },
  ...rows("15 s after a title card, against alone", "titled", "plain"),
]);
