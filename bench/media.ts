/** Copying against `ffmpeg -c copy`, and a part from the end of an hour against one from its start. */
import { compare, measure } from "./support/measure.ts";
import { report } from "./support/report.ts";

const folder = Deno.makeTempDirSync();
const ffmpeg = (flags: string) => ["ffmpeg", "-v", "error", "-y", ...flags.split(/\s+/)];

const convert = (input: string, output: string, reading: object, writing = {}) => [
  ...[Deno.execPath(), "run", "-A", `${import.meta.dirname}/media/convert.ts`, input, output],
  ...[reading, writing].map((options) => JSON.stringify(options)),
];

/** H.264 with B-frames and AAC, by repeating eight seconds that have one keyframe. */
async function makeFilm(name: string, size: string, kilobits: number, seconds: number) {
  const clip = `-f lavfi -i testsrc2=s=${size}:r=30:d=8 -f lavfi -i anoisesrc=d=8 -ac 2
    -preset veryfast -b:v ${kilobits}k -sc_threshold 0 clip.mp4`;
  await measure(ffmpeg(clip), { cwd: folder });
  await measure(ffmpeg(`-stream_loop -1 -i clip.mp4 -t ${seconds} -c copy ${name}`), {
    cwd: folder,
  });
}

try {
  await makeFilm("film.mp4", "1920x1080", 5000, 600);
  const copy = await compare({
    ours: convert("film.mp4", "ours.mkv", {}, { codec: "copy" }),
    peer: ffmpeg("-i film.mp4 -c copy peer.mkv"),
  }, { cwd: folder });
  for (const name of ["film.mp4", "ours.mkv", "peer.mkv"]) Deno.removeSync(`${folder}/${name}`);

  await makeFilm("hour.mp4", "1280x720", 1000, 3600);
  const part = await compare({
    last: convert("hour.mp4", "last.mp4", { start: "59:50", end: "1:00:00" }),
    first: convert("hour.mp4", "first.mp4", { end: "10s" }),
  }, { cwd: folder, runs: 3 });

  const [copying, cutting] = ["Ten minutes of 1080p30, MP4 to MKV / ffmpeg", "An hour of 720p30"];
  report("Copying and trimming", [
    {
      work: `${copying}: time`,
      unit: "s",
      ours: copy.ours.seconds,
      peer: copy.peer.seconds,
      atMost: 2,
    },
    { work: `${copying}: CPU`, unit: "s", ours: copy.ours.cpuSeconds, peer: copy.peer.cpuSeconds },
    { work: `${copying}: memory`, unit: "MiB", ours: copy.ours.peakMiB, peer: copy.peer.peakMiB },
    {
      work: `${cutting}, the last 10 s / the first: time`,
      unit: "s",
      ours: part.last.seconds,
      peer: part.first.seconds,
      atMost: 1.5,
    },
  ]);
} finally {
  Deno.removeSync(folder, { recursive: true });
}
