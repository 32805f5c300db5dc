/**
 * Sound that GStreamer's own parsers do not read: CAF, compressed AIFF-C, big-endian WAV, and A-law
 * or mu-law at a low rate. libsndfile reads most of it.
 * @module
 */
import { GstError, parseLaunch } from "../../ffi/mod.ts";
import { Bytes } from "../containers/bytes.ts";
import { contentsOf } from "../containers/mod.ts";
import type { MediaFacts } from "../plan.ts";
import { isInstalled } from "../plugin/load.ts";

/** The format, if it is one of those. Plain WAV and AU come here only once they have failed. */
function formatOf(path: string): string | undefined {
  using bytes = new Bytes(path);
  const head = bytes.text(0, 12);
  const codec = /^[ -~]+/.exec(bytes.text(28, 4))?.[0].trim();
  if (head.startsWith("caff")) return `CAF with the codec "${codec ?? "?"}"`;
  if (/^FORM....AIFC/s.test(head)) return "AIFF-C";
  if (/^RIFX....WAVE/s.test(head)) return "big-endian WAV";
  if (/^(RIFF....WAVE|\.snd|FORM....AIFF)/s.test(head)) return "";
}

/** The length of the sound in milliseconds, if libsndfile reads some. */
async function lengthOf(path: string): Promise<number | undefined> {
  await using pipeline = parseLaunch(
    "filesrc name=file ! mediadecodebin gives=sound sndfile=true ! fakesink",
  );
  using file = pipeline.element("file")!;
  file.set("location", path);
  const opened = Promise.withResolvers<boolean>();
  pipeline.onMessage(({ type }) => {
    if (type === "async-done" || type === "error") opened.resolve(type !== "error");
  });
  try {
    if (await pipeline.setState("paused") === "failure" || !await opened.promise) return undefined;
  } catch (error) {
    if (error instanceof GstError) return undefined;
    throw error;
  }
  return await pipeline.duration() || undefined;
}

/** The facts of a regular file that the discoverer could not read, if it is such sound. */
export async function rareSoundFacts(path: string): Promise<MediaFacts | undefined> {
  const format = formatOf(path);
  if (format === undefined || !await isInstalled("mediadecodebin")) return undefined;
  const isAtHand = await isInstalled("sfdec");
  const duration = isAtHand ? await lengthOf(path) : undefined;
  if (duration) return { path, live: false, audio: "audio/x-raw", duration, needsSndfile: true };
  if (!format) return undefined;
  if (contentsOf(path).fault) {
    return {
      live: false,
      failure: `Cannot read "${path}": it is cut off. Copy or download it again.`,
    };
  }
  const cure = isAtHand ? "Convert" : "Install gstreamer1.0-plugins-bad, or convert";
  return {
    live: false,
    failure: `Cannot read "${path}": it is ${format}, in a form that no installed plugin reads. ` +
      `${cure} it to FLAC or WAV.`,
  };
}
