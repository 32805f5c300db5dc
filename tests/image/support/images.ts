/** Makes image files, and compares pixels. */
import { assert, assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";

export type Paint = (x: number, y: number) => readonly number[];

/** Rows of RGBA; a colour with no alpha is opaque. */
export function rgba(width: number, height: number, paint: Paint): Uint8Array {
  const pixels = new Uint8Array(width * height * 4).fill(255);
  for (let i = 0; i < width * height; i++) pixels.set(paint(i % width, (i / width) | 0), i * 4);
  return pixels;
}

export function pngChunk(type: string, data: Uint8Array): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** The signature and IHDR of an 8-bit RGB or RGBA file. */
export function pngHead(width: number, height: number, channels: number): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, channels === 4 ? 6 : 2, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), pngChunk("IHDR", header)]);
}

/** A PNG with as many channels as `paint` gives, and extra chunks on either side of the pixels. */
export function png(
  width: number,
  height: number,
  paint: Paint,
  { before = [], after = [] }: { before?: Uint8Array[]; after?: Uint8Array[] } = {},
): Buffer {
  const rows = Array.from(
    { length: height },
    (_, y) => Buffer.from([0, ...Array.from({ length: width }, (_, x) => paint(x, y)).flat()]),
  );
  return Buffer.concat([
    pngHead(width, height, paint(0, 0).length),
    ...before,
    pngChunk("IDAT", deflateSync(Buffer.concat(rows))),
    ...after,
    pngChunk("IEND", Buffer.alloc(0)),
  ]);
}

/** An EXIF block in which another tag comes before the orientation. */
export function exif(orientation: number, byteOrder: "II" | "MM"): Buffer {
  const block = Buffer.alloc(38);
  const view = new DataView(block.buffer, block.byteOffset);
  const little = byteOrder === "II";
  block.write(byteOrder);
  const shorts = { 2: 42, 8: 2, 10: 0x100, 12: 3, 18: 5, 22: 0x112, 24: 3, 30: orientation };
  for (const [at, value] of Object.entries(shorts)) view.setUint16(Number(at), value, little);
  for (const [at, value] of [[4, 8], [14, 1], [26, 1]]) view.setUint32(at, value, little);
  return block;
}

/** The JPEG with APP1 segments put at its front. */
export function withApp1(jpeg: Uint8Array, ...payloads: Uint8Array[]): Buffer {
  const segments = payloads.flatMap((payload) => [
    Buffer.from([0xff, 0xe1, (payload.length + 2) >> 8, (payload.length + 2) & 255]),
    payload,
  ]);
  return Buffer.concat([jpeg.subarray(0, 2), ...segments, jpeg.subarray(2)]);
}

export function assertClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  what = "pixels",
): void {
  assertEquals(actual.length, expected.length, `${what}: sizes differ`);
  for (let i = 0; i < actual.length; i++) {
    if (Math.abs(actual[i] - expected[i]) <= tolerance) continue;
    throw new Error(`${what}: value ${i} is ${actual[i]}, not ${expected[i]}`);
  }
}

export function assertPsnr(actual: Uint8Array, expected: Uint8Array, dB: number, what = ""): void {
  assertEquals(actual.length, expected.length, `${what}: sizes differ`);
  const squares = actual.reduce((sum, value, i) => sum + (value - expected[i]) ** 2, 0);
  const psnr = 10 * Math.log10(255 ** 2 * actual.length / squares);
  assert(psnr >= dB, `${what}: ${psnr.toFixed(1)} dB is under ${dB}`);
}

export function withoutAlpha(pixels: Uint8Array): Uint8Array {
  return pixels.filter((_, i) => i % 4 !== 3);
}
