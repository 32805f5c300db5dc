/**
 * The `audioTrack` option of `src.file` and `src.uri`.
 * @module
 */
import * as z from "zod/mini";
import type { MediaFacts } from "../../../runtime/plan.ts";
import type { Site } from "../../compiler/model.ts";
import type { MediaOptions } from "../../generated/options.ts";
import { that } from "../../values/schemas.ts";
import type { Node } from "../graph.ts";

const FORM = 'must be a track\'s number, from 1, or a language code such as "fr" or "fra"';

/** The option's schema. */
export const audioTrack = () =>
  that(
    z.union([z.number(), z.string()], FORM),
    (value) => /^([1-9]\d{0,3}|[a-z]{2,3})$/i.test(`${value}`),
    FORM,
  );

/** The shortest code of a language, which is the one in GStreamer's tags: `fr` for `fre` or `fra`. */
function shortCode(code: string): string {
  return /^[a-z]{2,3}$/i.test(code) && new Intl.Locale(code).language || code.toLowerCase();
}

/** The track that is asked for. All is left out where the decoder is to take the default one. */
export interface AudioChoice {
  /** What the decoder is told: a number from 1, or a language. */
  readonly asked?: string;
  readonly index?: number;
  /** The caps in which it is stored, if it is known which track it is. */
  readonly caps?: string;
}

/** Finds the track among those of the media, or refuses with a list of them. */
export function chooseAudio(at: Site<Node<string, MediaOptions>>, facts?: MediaFacts): AudioChoice {
  const { argument, options: { audio, audioTrack } } = at.node;
  const tracks = facts?.audioTracks ?? [];
  if (audioTrack === undefined) return tracks.length === 1 ? { caps: tracks[0].caps } : {};
  if (audio === false) {
    at.refuse('"audioTrack" picks sound, and "audio" is false. Keep one of them.', "audioTrack");
  }
  const asked = shortCode(`${audioTrack}`);
  if (!facts || facts.failure) return { asked };
  const index = Number(asked)
    ? Number(asked) - 1
    : tracks.findIndex(({ language = "" }) => shortCode(language) === asked);
  if (tracks[index]) return { asked: `${index + 1}`, index, caps: tracks[index].caps };
  const list = tracks.map(({ language }, at) => `${at + 1}${language ? ` (${language})` : ""}`);
  const cure = list.length > 0
    ? `Its audio tracks are ${list.join(", ")}.`
    : "It has no audio, so leave out the audioTrack option.";
  at.refuse(
    `"${argument}" has no audio track ${JSON.stringify(audioTrack)}. ${cure}`,
    "audioTrack",
  );
  return { asked };
}
