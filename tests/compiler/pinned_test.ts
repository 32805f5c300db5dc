// Holds launch strings and outputs to pinned.json, so that no change to them goes unseen. To accept
// one, run this file with `-- --update` and say in the commit why each entry changed.
import { assertEquals } from "@std/assert";
import { ffprobe } from "../support/ffmpeg.ts";
import { ROOT, scratch } from "../support/system.ts";
import { FILE_JOBS, OTHER_JOBS } from "./pinned_jobs.ts";
import { synthesize } from "./support.ts";

const PINS = `${ROOT}/tests/compiler/pinned.json`;

function assertPinned(section: string, actual: Record<string, unknown>) {
  const pins = JSON.parse(Deno.readTextFileSync(PINS));
  if (Deno.args.includes("--update")) {
    Deno.writeTextFileSync(PINS, JSON.stringify({ ...pins, [section]: actual }, null, 2) + "\n");
  } else assertEquals(actual, pins[section]);
}

/** Each stream of a file in a line, as ffprobe reads it. */
async function summary(path: string) {
  const entries = "stream:packet=stream_index,flags,pts_time";
  const { streams, packets }: Record<string, Record<string, string>[]> = await ffprobe(
    path,
    "-show_entries",
    entries,
  );
  return streams.map((stream) => {
    const own = packets.filter(({ stream_index }) => stream_index === stream.index);
    if (stream.codec_type === "audio") {
      return `${stream.codec_name} ${stream.sample_rate} Hz, ${
        Math.round(+own.at(-1)!.pts_time)
      } s`;
    }
    const keys = own.filter(({ flags }) => flags.includes("K")).map(({ pts_time }) => +pts_time);
    // Whether an opaque PNG has a channel for alpha differs by release.
    const format = stream.pix_fmt.replace(/^rgb(a|24)$/, "RGB");
    return `${stream.codec_name} ${stream.width}x${stream.height} ${format}, ` +
      `${own.length} frames, keyframes at ${keys.map((time) => time.toFixed(1)).join(" ")}`;
  }).join("; ");
}

Deno.test("launch strings are as pinned", () => {
  const jobs = Object.entries({ ...FILE_JOBS, ...OTHER_JOBS });
  assertPinned("launch", Object.fromEntries(jobs.map(([name, job]) => [name, String(job)])));
});

Deno.test("outputs are as pinned", async () => {
  await using folder = await scratch();
  for (const name of ["slate.png", "cover.jpg", "logo.png", "tune.mp3"]) {
    await Deno.copyFile(`${ROOT}/examples/media/${name}`, folder(name));
  }
  await synthesize(folder("clip.mp4"), ["testsrc=d=3:s=160x120", "sine=d=3"]);
  await synthesize(folder("slow.mp4"), ["testsrc=d=6:r=10:s=160x120"]);
  using stack = new DisposableStack();
  stack.adopt(Deno.cwd(), Deno.chdir);
  Deno.chdir(folder.path);
  const found: Record<string, string> = {};
  for (const [name, job] of Object.entries(FILE_JOBS)) {
    for (const path of (await job.run()).outputs.toSorted()) {
      found[`${name}: ${path}`] = await summary(path);
    }
  }
  assertPinned("outputs", found);
});
