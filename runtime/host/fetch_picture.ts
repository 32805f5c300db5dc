/**
 * Gets a picture that is no file: from a script's bytes, or from an address.
 * @module
 */
import { MemoryFile } from "../../ffi/core/memory_file.ts";

const LIMITS = { megabytes: 100, seconds: 30 };

/** What messages call it. A password, or a token in the query, is left out. */
export function labelOf(source: string | Blob): string {
  if (typeof source !== "string") return "(bytes)";
  const url = URL.parse(source);
  return url?.host ? url.origin + url.pathname : `${source.split(":")[0]}:…`;
}

async function download(url: string): Promise<Blob> {
  const response = await fetch(url, { signal: AbortSignal.timeout(LIMITS.seconds * 1000) });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`the server answered ${response.status} ${response.statusText}`.trim());
  }
  const chunks = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    if ((size += chunk.length) > LIMITS.megabytes * 1e6) {
      throw new Error(`it is larger than ${LIMITS.megabytes} MB. Download it, and name the file`);
    }
    chunks.push(chunk);
  }
  return new Blob(chunks);
}

/** The innermost cause, since the outer ones repeat the whole address. */
function causeOf(error: Error): string {
  if (error instanceof Deno.errors.NotCapable) {
    return `Deno may not. Run with --allow-net=${/"(.*)"/.exec(error.message)?.[1] ?? "HOST"}`;
  }
  if (error.name === "TimeoutError") return `it did not come within ${LIMITS.seconds} s`;
  if (error.cause instanceof Error) return causeOf(error.cause);
  return error.message.replace(/.*\b\w+:\/\/\S*:?\s*/s, "") || "the request failed";
}

/** The picture as a file in memory, or why it could not be had. */
export async function fetchPicture(
  source: string | Blob,
): Promise<MemoryFile | { failure: string }> {
  try {
    const blob = typeof source === "string" ? await download(source) : source;
    return new MemoryFile(new Uint8Array(await blob.arrayBuffer()));
  } catch (error) {
    return { failure: `Cannot fetch the image "${labelOf(source)}": ${causeOf(error as Error)}.` };
  }
}
