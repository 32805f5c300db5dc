/**
 * The text of a file of rows, which can be read again and again without being held in memory.
 * @module
 */
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { encodingOf } from "../../../dsl/file/text.ts";
import { CheckError } from "../../../runtime/diagnostics/errors.ts";
import { fileFailure } from "../../../runtime/outputs/files.ts";
import { Mistake } from "./mistake.ts";

const CHUNK_BYTES = 2 ** 16;

/** How spreadsheets' own formats and other likely files begin, read as Windows-1252. */
const NOT_ROWS: readonly (readonly [start: RegExp, what: string])[] = [
  [/^PK\cC\cD.*opendocument\.spreadsheet/s, "an OpenDocument spreadsheet (.ods)"],
  [/^PK\cC\cD/, "a workbook, such as an .xlsx, or another ZIP archive"],
  [/^ÐÏ\cQà/, "an Excel workbook (.xls, or one with a password)"],
  [/^(ï»¿)?\s*<(\?xml|!doctype|html|table)/i, "a web page or XML"],
  [/^%PDF-/, "a PDF"],
];
const SAVE_AS_CSV = 'Save the sheet as CSV: File > Save As > "CSV UTF-8" in Excel, or ' +
  '"Text CSV" in LibreOffice.';

/** What other code pages, and UTF-8, look like in Windows-1252, and no Western language does. */
const MISREAD = new RegExp(
  [
    /[\x80-\x9f]/,
    /[À-ÿ][^ -~\s]{3}/,
    /[ÂÃÄÅ][^ -~\t\nÀ-ÿ]|â€/,
    /[a-z][ŽŠŒŸƒˆ˜‡‰‚„]|[A-Za-z][³¹£¥¿¯¾][a-z]/,
  ].map(({ source }) => source).join("|"),
);

function refuseOtherFormats(start: Uint8Array): void {
  const bytes = new TextDecoder("windows-1252").decode(start.subarray(0, 200));
  const what = NOT_ROWS.find(([pattern]) => pattern.test(bytes))?.[1];
  if (what) throw new Mistake(undefined, `This is ${what}, not a text of rows. ${SAVE_AS_CSV}`);
  if (new TextDecoder(encodingOf(start)).decode(start).includes("\0")) {
    throw new Mistake(
      undefined,
      `This is not text in UTF-8, UTF-16 or Windows-1252. ${SAVE_AS_CSV}`,
    );
  }
}

/**
 * A private copy of a file, which has no name on disk. So a pipe can be read twice, and the rows
 * that run are the rows that were checked, even if the file is saved again meanwhile.
 */
export class Text implements Disposable {
  #copy: number | undefined;
  #encoding = "utf-8";
  #isValid = true;

  private constructor() {
    const path = Deno.makeTempFileSync({ prefix: "gstpipe-rows-" });
    this.#copy = openSync(path, "r+");
    Deno.removeSync(path);
  }

  /** Reads the file at `path`, or standard input for `-`. */
  static async open(path: string): Promise<Text> {
    let text: Text | undefined;
    try {
      text = new Text();
      await text.#fill(path);
      return text;
    } catch (error) {
      text?.[Symbol.dispose]();
      if (error instanceof Mistake || error instanceof CheckError) throw error;
      throw new CheckError([fileFailure("write", Deno.env.get("TMPDIR") ?? "/tmp", error)]);
    }
  }

  async #fill(path: string): Promise<void> {
    let size = 0;
    for await (const chunk of chunksOf(path)) {
      writeFileSync(this.#copy!, chunk);
      // A video, or a device with no end, is refused before much of it is copied.
      if (size < CHUNK_BYTES) refuseOtherFormats(this.#bytesAt(0));
      size += chunk.length;
    }
    const start = this.#bytesAt(0);
    this.#encoding = encodingOf(start);
    try {
      for (const _ of this.#decoded(true));
    } catch {
      this.#isValid = false;
      const isMarked = start[0] === 0xef && start[1] === 0xbb;
      if (this.#encoding === "utf-8" && !isMarked) this.#encoding = "windows-1252";
    }
  }

  #bytesAt(position: number): Uint8Array {
    const bytes = new Uint8Array(CHUNK_BYTES);
    return bytes.subarray(0, readSync(this.#copy!, bytes, 0, bytes.length, position));
  }

  *#decoded(fatal: boolean): Generator<string> {
    const decoder = new TextDecoder(this.#encoding, { fatal });
    for (let at = 0, bytes; (bytes = this.#bytesAt(at)).length > 0; at += bytes.length) {
      yield decoder.decode(bytes, { stream: true });
    }
    yield decoder.decode();
  }

  /** The text in pieces. Every line ends in `\n`, the last one too. */
  *pieces(): Generator<string> {
    let held = "";
    for (const decoded of this.#decoded(false)) {
      // What may be the start of a line's end waits for the next piece.
      const text = held + decoded;
      held = /[\r\cZ]{0,2}$/.exec(text.slice(-2))![0];
      // Files that were joined have a byte-order mark in the middle.
      yield text.slice(0, text.length - held.length)
        .replace(/\r\r\n|\r\n?/g, "\n").replaceAll("\ufeff", "");
    }
    yield "\n";
  }

  /** Why a value may not be what was typed, if the file's encoding leaves that in doubt. */
  doubtAbout(value: string): string | undefined {
    if (this.#isValid) return undefined;
    if (this.#encoding !== "windows-1252") {
      if (!value.includes("\ufffd")) return undefined;
      return `has bytes that are not ${this.#encoding.toUpperCase()}, as the rest of the file is`;
    }
    if (!MISREAD.test(value)) return undefined;
    return "looks misread: the file is not all UTF-8, and this is hardly Windows-1252";
  }

  [Symbol.dispose](): void {
    if (this.#copy !== undefined) closeSync(this.#copy);
    this.#copy = undefined;
  }
}

async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* (path === "-" ? Deno.stdin : await Deno.open(path)).readable;
  } catch (error) {
    throw new CheckError([fileFailure("read", path, error)]);
  }
}
