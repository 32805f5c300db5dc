import { graphs } from "../../dsl/builders/handles.ts";
import { ANY_HOST, compile } from "../../dsl/compiler/compile.ts";
import type { Pipeline } from "../../mod.ts";
import type { Host, MediaFacts } from "../../runtime/plan.ts";
import { ffmpeg, ffprobe } from "../support/ffmpeg.ts";

export const graphOf = (job: Pipeline) => graphs.get(job)!;

/** The plan for a machine of which only this much is known. */
export function planOf(job: Pipeline, host: Partial<Host> = {}) {
  return compile(graphOf(job), { ...ANY_HOST, ...host });
}

/** A host for which every file is this video, with this sound. */
export function withMedia(video: Partial<MediaFacts["video"]> = {}, audio?: string): Host {
  const plain = { interlaced: false, anamorphic: false, fullRange: false };
  const facts = { width: 640, height: 360, framerate: "25/1", caps: "video/x-h264", ...plain };
  const media = () => ({
    video: { ...facts, ...video },
    audio,
    audioCanBeCopied: true,
    duration: 4000,
    live: false,
  });
  return { ...ANY_HOST, media };
}

/** Has ffmpeg write a file from its own sources, such as `testsrc=d=1` and `sine=d=1`. */
export async function synthesize(path: string, sources: string[], ...flags: string[]) {
  const inputs = sources.flatMap((source) => ["-f", "lavfi", "-i", source]);
  await ffmpeg(...inputs, "-pix_fmt", "yuv420p", ...flags, path);
  return path;
}

/** Each frame that ffprobe decodes. */
export async function framesOf(path: string) {
  const { frames } = await ffprobe(path, "-select_streams", "v", "-show_frames");
  return (frames as Record<string, string>[]).map((frame) => ({
    time: Number(frame.best_effort_timestamp_time),
    size: `${frame.width}x${frame.height}`,
    isInterlaced: Number(frame.interlaced_frame) === 1,
    isKey: Number(frame.key_frame) === 1,
  }));
}
