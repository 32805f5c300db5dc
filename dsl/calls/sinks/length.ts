/**
 * How long a file may be, in milliseconds. The muxer of MP4 and MOV writes each length as 32 bits
 * of ticks, and lets a longer one wrap round.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import type { Site } from "../../compiler/model.ts";
import { guessOf, leadOf, type Track } from "../../compiler/tracks.ts";
import type { Node } from "../graph.ts";

type FileSite = Site<Node<string>>;

/** GStreamer counts in 63 bits of nanoseconds, and Matroska holds all of those. */
export const LONGEST_STREAM = 2 ** 63 / 1e6;

/** The muxer doubles the video's ticks a second until the whole film has this many. */
const FEWEST_FILM_TICKS = 1800;
const VARIABLE_RATE_TICKS = 10_000;
const ENCODED_SOUND = { lowest: 44_100, highest: 48_000 };

/** The most milliseconds that can be counted at that many ticks a second. */
const longestAt = (ticks: number) => 2 ** 32 / ticks * 1000;

function videoTicks(video: Track): number {
  const { rate } = guessOf(video);
  if (!rate?.numerator) return VARIABLE_RATE_TICKS;
  const { numerator, denominator } = rate;
  let ticks = denominator === 1001 ? numerator : Math.floor(numerator * 100 / denominator) || 1;
  while (ticks < FEWEST_FILM_TICKS) ticks *= 2;
  return ticks;
}

/** Sound ticks once a sample, and may end before the picture does. */
function soundLimit(host: Host, { source, mediaType, fillsPicture, length = 0 }: Track): number {
  if (length < longestAt(192_000)) return Infinity;
  const facts = source && host.media({ path: source.name });
  const { lowest, highest } = ENCODED_SOUND;
  const stored = Number(/\brate=(?:\(int\))?(\d+)/.exec(facts?.audio ?? "")?.[1] ?? lowest);
  const isCopied = mediaType === "audio/mpeg";
  const limit = longestAt(isCopied ? stored : Math.min(Math.max(stored, lowest), highest));
  return (!fillsPicture && facts?.duration || length) < limit ? Infinity : limit;
}

/** The limit for this sink's clip. `ticks` is given where the muxer is told it for every track. */
export function longestMp4({ host, input: { video, audio } }: FileSite, ticks?: number): number {
  return ticks ? longestAt(ticks) : Math.min(
    video ? longestAt(videoTicks(video)) : Infinity,
    audio ? soundLimit(host, audio) : Infinity,
  );
}

/** Refuses a clip that lasts `longest` or more. */
export function checkLength(at: FileSite, longest: number): void {
  const path = at.node.argument;
  const { length = 0, rate } = leadOf(at.input).track;
  if (length < longest || length === Infinity) return;
  const hours = (milliseconds: number) => `${Math.floor(milliseconds / 36_000) / 100} h`;
  const limit = `its format holds only ${hours(longest)}` +
    (longest < LONGEST_STREAM ? " at these rates. Write a .mkv file." : ". Write a shorter one.");
  // With no sure rate, the length is what a header says, which may be nonsense.
  if (rate) at.refuse(`"${path}" would last ${hours(length)}, and ${limit}`);
  else at.warn(`"${path}" will fail if it lasts the ${hours(length)} of its input: ${limit}`);
}
