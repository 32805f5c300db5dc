/**
 * Where the picture of `src.image` or `.overlay` comes from: a file, an address or bytes. A run
 * puts the latter two into a file in memory, so that the elements read only files.
 * @module
 */
import type * as z from "zod/mini";
import type { Size } from "../../../runtime/plan.ts";
import type { Site, Sizing } from "../../compiler/model.ts";
import { isUrl, path, that } from "../../values/schemas.ts";
import type { Signature } from "../definition.ts";
import type { Node } from "../graph.ts";

/** A picture: a path, an `http(s)`, `file` or `data` URL, or the bytes of a picture's file. */
export type PictureSource = string | URL | Uint8Array | ArrayBuffer | Blob;

type PictureNode = Node<string | Blob, { readonly watch?: boolean; readonly maxPixels?: number }>;

const isFile = (source: string | Blob): source is string =>
  typeof source === "string" && !/^(https?:\/\/|data:[\w/+.-]*[;,])/i.test(source);

const FILE_URL = /^file:\/\/(localhost)?(?=\/)/i;

function pathOf(source: string): string {
  if (!FILE_URL.test(source)) return source;
  return new URL(source).pathname.replace(
    /(%[\da-f]{2})+/gi,
    (escaped) => new TextDecoder().decode(Uint8Array.fromHex(escaped.replaceAll("%", ""))),
  );
}

/** The part of a definition that says that its argument is a picture. */
export const takingPicture: Pick<
  Signature<string | Blob>,
  "argument" | "path" | "takesUrls" | "keeps"
> = {
  argument: that(
    path,
    (value) => !isUrl(value) || !isFile(value) || FILE_URL.test(value),
    "must be a URL with http, https or file, or a path",
  ) as z.ZodMiniType<string | Blob>,
  path: true,
  takesUrls: true,
  keeps(source) {
    if (source instanceof URL) return source.href;
    // Bytes are copied, so that the chain stays as it was made.
    const isBytes = source instanceof ArrayBuffer || ArrayBuffer.isView(source);
    return isBytes ? new Blob([source as BlobPart]) : source;
  },
};

/** The picture's upright size, if that is known. */
export function pictureSize(at: Sizing<PictureNode>, element: string): Size | undefined {
  const { argument, options: { maxPixels } } = at.node;
  if (isFile(argument)) return at.picture(element, pathOf(argument), maxPixels);
  const fetched = at.host.fetched?.(argument);
  return typeof fetched === "string" ? at.picture(element, fetched, maxPixels) : undefined;
}

/** The `location` from which `element` reads the picture. */
export function pictureLocation(at: Site<PictureNode>, element: string): string {
  const { argument, options } = at.node;
  if (isFile(argument)) return at.reads(element, pathOf(argument));
  if (options.watch) at.refuse('"watch" follows a file, and this picture is none.', "watch");
  at.notes.unprintable = "A picture is fetched from an address, which only a run can do. " +
    "Download it and name the file, or use gstpipe run.";
  const fetched = at.host.fetched?.(argument);
  if (typeof fetched === "object") at.refuse(fetched.failure);
  return typeof fetched === "string"
    ? fetched
    : typeof argument === "string"
    ? argument
    : "(bytes)";
}
