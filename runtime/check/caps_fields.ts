/**
 * Finds misspelt caps fields. GStreamer takes any field, and one that no element knows does nothing.
 * @module
 */
import { ElementFactory } from "../../ffi/mod.ts";
import { nearest } from "../diagnostics/suggest.ts";

/** The fields of video and sound that GStreamer's own libraries read. */
const USUAL = `format width height framerate max-framerate pixel-aspect-ratio interlace-mode
  field-order colorimetry chroma-site chroma-format multiview-mode multiview-flags views rate channels
  channel-mask layout depth profile level tier alignment stream-format codec_data streamheader parsed
  framed mpegversion layer bitrate`.split(/\s+/);

/** What other tools call these. */
const OTHER_NAMES = new Map([["fps", "framerate"], ["samplerate", "rate"], ["pix_fmt", "format"]]);

function fieldsIn(caps: string): string[] {
  return caps.replace(/"(?:\\.|[^"\\])*"/g, "").split(";")
    .filter((structure) => /^\s*(video|audio|image)\//.test(structure))
    .flatMap((structure) => [...structure.matchAll(/,\s*([A-Za-z][\w.+:/-]*)\s*=/g)])
    .map(([, name]) => name);
}

/** Asked only after a near miss, since it reads the templates of every installed element. */
function isUsedByAPlugin(field: string): boolean {
  using stack = new DisposableStack();
  return ElementFactory.list().map((factory) => stack.use(factory)).some((factory) =>
    factory.padTemplates().some(({ caps }) => caps.includes(` ${field}=`))
  );
}

/** A sentence for each field of `caps` that is a near miss of a real one. */
export function misspeltFields(caps: string): { field: string; message: string }[] {
  return [...new Set(fieldsIn(caps))].filter((field) => !USUAL.includes(field)).flatMap((field) => {
    const meant = OTHER_NAMES.get(field) ?? nearest(field, USUAL);
    if (meant === undefined || isUsedByAPlugin(field)) return [];
    const message = `No element knows the caps field "${field}", so it would do nothing. ` +
      `Did you mean "${meant}"?`;
    return { field, message };
  });
}
