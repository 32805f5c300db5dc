/**
 * Tells an input that is cut off or damaged, by comparing what was decoded with its own structure.
 * @module
 */
import { type Contents, contentsOf, type StoredTrack } from "../containers/mod.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import { statIfPresent } from "../outputs/files.ts";
import { seconds, type Tally } from "./tallies.ts";

/** Priming and padding are no damage. */
const SLACK_MS = 300;
/** How far from two packets to a frame a track of fields can be. */
const ODD_FIELDS = 2;

function lacksPartOf(track: StoredTrack, { kind, length, frames }: Tally): boolean {
  if (kind === "audio") return length + SLACK_MS < (track.filled ?? 0) * 0.99;
  // Two packets make one frame where each field has its own.
  if (Math.abs(track.packets - 2 * frames) <= ODD_FIELDS && frames > ODD_FIELDS) return false;
  return frames < track.packets - (track.leading ?? 0);
}

/** Whether less came out of a track than the file has for each track of its kind. */
function fallsShort(tally: Tally, { tracks }: Contents): boolean {
  const alike = tracks.filter(({ kind }) => kind === tally.kind);
  return tally.element !== undefined && alike.length > 0 &&
    alike.every((track) => lacksPartOf(track, tally));
}

/** Whether a part, which reached the time `read`, should have gone on. */
function endsEarly(read: number, tallies: readonly Tally[], { tracks }: Contents): boolean {
  const ends = tallies.map(({ kind }) => {
    const lengths = tracks.filter((track) => track.kind === kind).map(({ length }) => length);
    return lengths.length > 0 ? Math.min(...lengths) : 0;
  });
  return read + SLACK_MS < Math.min(Math.max(...ends), tallies[0].part?.end ?? Infinity) &&
    tallies.every(({ element, isStock }) => element && !isStock);
}

function faultOf(path: string, tallies: readonly Tally[]): Warning | undefined {
  // Reading a pipe again would wait for ever, and a file that is gone says nothing.
  if (!statIfPresent(path)?.isFile) return undefined;
  const [{ part }] = tallies;
  const read = (part?.start ?? 0) + Math.max(...tallies.map(({ length }) => length));
  const flawed = tallies.reduce((sum, tally) => sum + tally.corrupted, 0);
  // What is wrong with the rest of a file does not matter to a part that came whole.
  if (part?.end && read + SLACK_MS >= part.end && flawed === 0) return undefined;
  const contents = contentsOf(path);
  const index = contents.tracks.find(({ kind }) => kind === "video");
  const corrupted = flawed > (index?.leading ?? 0) ? flawed : 0;
  const isShort = part
    ? endsEarly(read, tallies, contents)
    : tallies.some((tally) => fallsShort(tally, contents));
  const fault = contents.fault ?? (corrupted > 0 ? "damaged" : isShort && "cut off or damaged");
  if (!fault) return undefined;
  // GStreamer's own figure may be no more than where the file ends.
  const others = [tallies[0].declared ?? 0, read * (contents.shortfall ?? 0)];
  const { declared = Math.max(0, ...others.filter((length) => length > read + SLACK_MS)) } =
    contents;
  const video = tallies.find(({ kind }) => kind === "video");
  const stored = index?.packets ?? 0;
  const facts = [
    ...declared > 0 && declared >= read - SLACK_MS ? [`it declares ${seconds(declared)}`] : [],
    ...tallies[0].element ? [`${seconds(read)} could be read`] : [],
    ...video?.element && !part && video.frames < stored
      ? [`${stored - video.frames} of its ${stored} frames could not`]
      : [],
    ...corrupted > 0 ? [`${corrupted} of its frames are flawed`] : [],
  ];
  const cure = fault === "cut off"
    ? "Copy or download it again."
    : "Use a good copy if there is one.";
  return {
    message: `"${path}" is ${fault}${
      facts.length > 0 ? `: ${new Intl.ListFormat("en").format(facts)}` : ""
    }. ${cure}`,
  };
}

/** A warning for each input that was read to its end, and had less to give than it should. */
export function inputFaults(tallies: readonly Tally[]): Warning[] {
  const whole = tallies.filter(({ side, isWhole }) => side === "input" && isWhole);
  const readings = Map.groupBy(whole, ({ path, part }) => JSON.stringify([path, part]));
  return [...readings.values()].flatMap((own) => faultOf(own[0].path, own) ?? []);
}
