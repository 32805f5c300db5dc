/**
 * Reads whether an MP4 or MOV file declares full-range video, which `qtdemux` 1.22.0 misreads.
 * @module
 */

/** How much of the index is searched. */
const LONGEST_INDEX = 64 << 20;
const COLOUR_BOX = "colrnclx";
/** After the name come the primaries, the transfer and the matrix, of two bytes each. */
const RANGE_FLAG = COLOUR_BOX.length + 6;

function readAt(file: Deno.FsFile, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  file.seekSync(offset, Deno.SeekMode.Start);
  return bytes.subarray(0, file.readSync(bytes) ?? 0);
}

/** Whether the first colour box in the file's index has its full-range flag set. */
export function declaresFullRange(path: string): boolean {
  using file = Deno.openSync(path);
  const latin = new TextDecoder("latin1");
  for (let offset = 0, end = file.statSync().size; offset < end;) {
    const header = readAt(file, offset, 16);
    const fields = new DataView(header.buffer);
    const size = fields.getUint32(0) === 1 ? Number(fields.getBigUint64(8)) : fields.getUint32(0);
    if (latin.decode(header.subarray(4, 8)) === "moov") {
      const index = readAt(file, offset, Math.min(size || end - offset, LONGEST_INDEX));
      const at = latin.decode(index).indexOf(COLOUR_BOX);
      return at >= 0 && index[at + RANGE_FLAG] >= 0x80;
    }
    if (size < 8) break;
    offset += size;
  }
  return false;
}
