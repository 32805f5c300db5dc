/**
 * `src.slides` of a folder. The element lists it, so the launch string needs no facts and stays
 * short however many pictures there are.
 * @module
 */
import type { Site, Situation } from "../../compiler/model.ts";
import type { SlidesOptions } from "../../generated/options.ts";
import { formatFraction, type Fraction, parseDuration } from "../../values/time.ts";
import type { Node } from "../graph.ts";

type FolderNode = Node<unknown, SlidesOptions>;

const DEFAULT_DURATION = "5s";

/** The paths of the folder's pictures, or none if that is not known. */
export function picturesIn({ host }: Situation<FolderNode>, folder: string): string[] {
  const names = host.folder?.(folder) ?? [];
  return "failure" in names ? [] : names.map((name) => folder.replace(/\/*$/, "/") + name);
}

/** The frames of each slide, which need be no whole number. */
export function framesEach({ options }: FolderNode, { numerator, denominator }: Fraction): number {
  const nanoseconds = parseDuration(options.duration ?? DEFAULT_DURATION)!;
  return Number(nanoseconds * BigInt(numerator)) / (denominator * 1e9);
}

/** The properties that have slideshowsrc show the folder. */
export function folderSlides(
  at: Site<FolderNode>,
  folder: string,
): { folder: string; "slide-frames": number } {
  const rate = at.output.video!.rate!;
  const [facts, frames] = [at.host.folder?.(folder), framesEach(at.node, rate)];
  if (facts && "failure" in facts && !at.needs.restarts) at.refuse(facts.failure);
  if (frames < 1) {
    const message =
      `Each slide lasts ${at.node.options.duration ?? DEFAULT_DURATION}, less than one frame at ` +
      `${formatFraction(rate)} frames a second. Raise fps, or show them for longer.`;
    at.refuse(message, "duration");
  }
  // A name that is not UTF-8 has no string that would find its file.
  for (const path of picturesIn(at, folder)) {
    if (!path.includes("\ufffd")) at.reads("slideshowsrc", path);
  }
  return { folder, "slide-frames": Math.max(frames, 1) };
}
