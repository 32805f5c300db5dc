/**
 * The short names by which people know containers and codecs.
 * @module
 */
import { Bytes } from "../containers/bytes.ts";

/** Those that are not the last part of their media type. */
const NAMES: readonly (readonly [caps: RegExp, name: string])[] = [
  [/^video\/quicktime.*variant=\(string\)(iso|3g)|^audio\/x-m4a|^application\/x-3gp/, "mp4"],
  [/^video\/quicktime/, "mov"],
  [/^video\/x-msvideo/, "avi"],
  [/^video\/x-ms-asf/, "asf"],
  [/^video\/mpeg,.*systemstream=\(boolean\)true/, "mpegps"],
  [/^video\/mpeg,.*mpegversion=\(int\)(\d)/, "mpeg$1"],
  [/^audio\/mpeg,.*mpegversion=\(int\)[24]/, "aac"],
  [/^audio\/mpeg,.*layer=\(int\)(\d)/, "mp$1"],
  [/^audio\/x-raw/, "pcm"],
  [/^text\/x-raw/, "text"],
];

/** Files of samples, which GStreamer takes for a codec of their own. */
const SAMPLE_FILES = /^(wav|rf64|w64|aiff|au)$/;

/** The name of the format that caps describe. `asFile` says that nothing else holds it. */
export function formatName(caps: string, asFile = false): string {
  const [pattern, name] = NAMES.find(([pattern]) => pattern.test(caps)) ?? [];
  if (pattern) return pattern.exec(caps)![0].replace(pattern, name!);
  const own = /^[^,]*/.exec(caps)![0].replace(/^.*\/(x-)?/, "");
  return !asFile && SAMPLE_FILES.test(own) ? "pcm" : own;
}

function byStart(path: string, starts: Readonly<Record<string, RegExp>>): string | undefined {
  using bytes = new Bytes(path);
  const head = bytes.text(0, 1024);
  return Object.keys(starts).find((name) => starts[name].test(head));
}

/** The format of a regular file, if it is one of sound of which GStreamer names only the codec. */
export function soundFormatOf(path: string): string | undefined {
  return byStart(path, {
    wav: /^RIF[FX]....WAVE/s,
    aiff: /^FORM....AIF/s,
    caf: /^caff/,
    ogg: /^OggS/,
  });
}

/** The format of a regular file, if it is a picture. */
export function pictureFormatOf(path: string): string | undefined {
  return byStart(path, {
    png: /^.PNG/s,
    jpeg: /^\xff\xd8\xff/,
    webp: /^RIFF....WEBP/s,
    avif: /^....ftypavi[fs]/s,
    heic: /^....ftyp(hei[cxms]|mif1)/s,
    gif: /^GIF8/,
    tiff: /^(II\*|MM.\*)/s,
    bmp: /^BM/,
    svg: /^\W*<(.*<)?svg\b/s,
  });
}
