/**
 * Compares a finished file with what went into it, by its index and without decoding it.
 * @module
 */
import { contentsOf, type StoredTrack } from "../containers/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import { seconds, type Tally } from "./tallies.ts";

/** Encoders hold back and pad a little, and Matroska does not say how long its last packet is. */
const SOUND_SLACK_MS = 150;
const UNEVEN_MS = 500;

function lossOf(tally: Tally, track: StoredTrack | undefined): string | undefined {
  const { packets = 0, length = 0 } = track ?? {};
  if (tally.kind === "video") {
    return packets < tally.frames ? `only ${packets} of its ${tally.frames} frames` : undefined;
  }
  // An MP4 with a track that has no packet cannot be opened.
  if (packets === 0) return "none of its sound";
  const slack = SOUND_SLACK_MS + (packets > 1 ? 2 * length / packets : tally.length);
  const isShort = length + slack < tally.length;
  return isShort ? `only ${seconds(length)} of its ${seconds(tally.length)} of sound` : undefined;
}

/** Only the plugin can cut the sound of a stopped file where its picture ends. */
export function unevenEnd(path: string, written: string, tallies: readonly Tally[]): Warning[] {
  const own = tallies.filter((tally) => tally.side === "output" && tally.path === path);
  if (own.every(({ element, isStock }) => element && !isStock)) return [];
  const { tracks } = contentsOf(written);
  const [video, audio] = ["video", "audio"].map((kind) =>
    tracks.find((it) => it.kind === kind)?.length
  );
  if (video === undefined || audio === undefined || audio < video + UNEVEN_MS) return [];
  return [{
    message:
      `"${path}" was stopped with ${seconds(video)} of picture and ${seconds(audio)} of sound. ` +
      "With gstpipe's plugin they would end together: `gstpipe doctor` says what it needs.",
  }];
}

/** Throws unless the file `written`, made for `path`, holds all that `tallies` counted going in. */
export function verifyOutput(
  path: string,
  written: string,
  tallies: readonly Tally[],
  wasStopped = false,
  inputFault?: string,
): void {
  const own = tallies.filter((tally) => tally.side === "output" && tally.path === path);
  if (own.length === 0) return;
  const { tracks, fault } = contentsOf(written);
  const losses = own.flatMap((tally) =>
    lossOf(tally, tracks.find(({ kind }) => kind === tally.kind)) ?? []
  );
  // A stop cuts the track that has run ahead where the other ends.
  const mayBeCut = wasStopped && own.length > 1 && tracks.every(({ packets }) => packets > 0);
  if (losses.length <= (mayBeCut ? 1 : 0) && !fault) return;
  const what = losses.length > 0 ? `with ${losses.join(" and ")}` : fault;
  throw new PipelineError(
    `"${path}" came out ${what}, so it was not written, and an earlier file is untouched. ` +
      (own.some(({ frames }) => frames === 0) && inputFault ||
        (own.some(({ kind }) => kind === "video")
          ? "Try another encoder or a .mkv file."
          : "Try another kind of file.")),
    { kind: "incomplete" },
  );
}
