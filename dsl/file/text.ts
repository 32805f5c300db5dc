/**
 * Reads a file's bytes as text, in whichever form of Unicode it was saved.
 * @module
 */
import { CheckError } from "../../runtime/diagnostics/errors.ts";
import { fileFailure } from "../../runtime/outputs/files.ts";
import { LIMITS } from "./limits.ts";
import { Source } from "./source.ts";

/** Without a byte-order mark, UTF-16 shows in the zero half of the first character. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Decodes a file's bytes. A legacy code page is refused: nothing says which one it is. */
export function decode(name: string, bytes: Uint8Array): Source {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes)
    .replace(/\r+\n?/g, (ends) => ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length))
    .replace(/^\ufeff+/, "");
  const source = new Source(name, text);
  if (text.includes("\0")) {
    source.refuse(undefined, "This is not text in UTF-8 or UTF-16. Name a YAML or JSON file.");
  }
  if (text.includes("\ufffd") && !isValid(bytes, encoding)) {
    source.refuse(
      text.indexOf("\ufffd"),
      `This is not ${encoding.toUpperCase()}: the file may be in a legacy code page, such as ` +
        "Windows-1252. Save it as UTF-8.",
    );
  }
  return source;
}

/** Reads no further than the limit, so that a video or an endless pipe is refused at once. */
export async function readSource(
  name: string,
  open: () => ReadableStream<Uint8Array<ArrayBuffer>>,
): Promise<Source> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    for await (const chunk of open()) {
      chunks.push(chunk);
      if ((size += chunk.length) > LIMITS.bytes) break;
    }
  } catch (error) {
    throw new CheckError([fileFailure("read", name, error)]);
  }
  if (size > LIMITS.bytes) {
    new Source(name, "").refuse(
      undefined,
      `This is larger than ${LIMITS.bytes / 2 ** 20} MiB, the limit for a pipeline file.`,
    );
  }
  return decode(name, await new Blob(chunks).bytes());
}
