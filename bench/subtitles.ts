/**
 * Ten minutes of a 1080p30 photograph with 100 subtitles, beside ffmpeg's `subtitles` filter. Ours is
 * a whole Deno process that uses `mod.ts`. The peer draws and encodes every frame, so it is run on
 * the first minute, and its time and size are taken ten times. `--whole` runs it on all ten.
 */
import { ffmpeg } from "../tests/support/ffmpeg.ts";
import { denoRun, PHOTO, scratch } from "../tests/support/system.ts";
import { compare, measure } from "./support/measure.ts";
import { report } from "./support/report.ts";

const SECONDS = 600;
const PEER_SECONDS = Deno.args.includes("--whole") ? SECONDS : 60;

await using at = await scratch();
const here = { cwd: at.path };
const time = (seconds: number) =>
  new Date(seconds * 1000).toISOString().slice(11, 23).replace(".", ",");

await ffmpeg("-i", PHOTO, "-vf", "scale=1920:1080", at("hd.png"));
const cues = Array.from(
  { length: 100 },
  (_, n) =>
    `${n + 1}\n${time(6 * n + 1)} --> ${time(6 * n + 5)}\n` +
    `This is subtitle number ${n + 1},\nand it has a <i>second line</i>.\n`,
);
Deno.writeTextFileSync(at("cues.srt"), cues.join("\n"));
Deno.writeTextFileSync(
  at("ours.ts"),
  `import { sink, src } from "gstpipe";
  await src.image("hd.png", { fps: 30, duration: "${SECONDS}s" }).subtitles("cues.srt")
    .to(sink.file("ours.mp4")).run({ strict: true });`,
);

const { ours } = await compare({ ours: [Deno.execPath(), ...denoRun(at("ours.ts"))] }, {
  ...here,
  runs: 3,
});
const peer = await measure(
  ("ffmpeg -v error -framerate 30 -i hd.png -vf format=yuv420p,loop=-1:1,subtitles=cues.srt " +
    `-c:v libx264 -preset veryfast -tune stillimage -t ${PEER_SECONDS} peer.mp4`).split(" "),
  here,
);

const scale = SECONDS / PEER_SECONDS;
const megabytes = (name: string) => Deno.statSync(at(name)).size / 1e6;
const part = scale > 1 ? ` (the peer: ${scale} times its first ${PEER_SECONDS} s)` : "";
report(`Ten minutes of a 1080p30 still with 100 subtitles${part}`, [
  { work: "Time", unit: "s", ours: ours.seconds, peer: peer.seconds * scale, atMost: 1 / 15 },
  { work: "CPU time", unit: "s", ours: ours.cpuSeconds, peer: peer.cpuSeconds * scale },
  {
    work: "Size",
    unit: "MB",
    ours: megabytes("ours.mp4"),
    peer: megabytes("peer.mp4") * scale,
    atMost: 1.5,
  },
]);
