// Where the planes of raw video lie in a buffer.
import { LAYOUT } from "../core/abi.ts";
import { quietly } from "../core/init.ts";
import { type Pointer, readString, view } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";
import { video } from "../symbols/video.ts";
import { withCaps } from "./caps.ts";

/** Where each plane starts in a frame, and how far apart its rows are, in bytes. */
export interface Planes {
  /** The distance from one row of each plane to the next. */
  readonly strides: readonly number[];
  /** The start of each plane. */
  readonly offsets: readonly number[];
}

/** How GStreamer lays out a frame of raw video. It pads most rows to a multiple of 4 bytes. */
export interface VideoLayout extends Planes {
  /** Such as `RGBA` or `I420`. */
  readonly format: string;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The bytes in a frame. */
  readonly size: number;
  /** The bytes of picture in one row of each plane. */
  readonly rowBytes: readonly number[];
  /** The rows in each plane. */
  readonly rows: readonly number[];
}

function readPlanes(
  struct: Pointer,
  at: { stride: number; offset: number },
  length: number,
): Planes {
  const fields = view(struct);
  return {
    strides: Array.from({ length }, (_, i) => fields.getInt32(at.stride + i * 4)),
    offsets: Array.from({ length }, (_, i) => Number(fields.getBigUint64(at.offset + i * 8))),
  };
}

/** The planes of a buffer whose producer chose a layout of its own. */
export function customPlanes(buffer: Pointer): Planes | undefined {
  const meta = video.gst_buffer_get_video_meta(buffer);
  if (!meta) return undefined;
  return readPlanes(meta, LAYOUT.GstVideoMeta, view(meta).getUint32(LAYOUT.GstVideoMeta.n_planes));
}

function planeSizes(format: Deno.UnsafePointerView, width: number, height: number, planes: Planes) {
  const at = LAYOUT.GstVideoFormatInfo;
  const rowBytes = planes.strides.map(() => 0);
  const rows = planes.strides.map(() => 0);
  for (let component = 0; component < format.getUint32(at.n_components); component++) {
    const field = (array: number) => format.getInt32(array + component * 4);
    const plane = field(at.plane);
    const bytes = Math.ceil(width / 2 ** field(at.w_sub)) * field(at.pixel_stride);
    rowBytes[plane] = Math.max(rowBytes[plane], bytes);
    rows[plane] = Math.ceil(height / 2 ** field(at.h_sub));
  }
  // Formats that pack pixels into groups have no pixel stride, and a palette has no component.
  return {
    rowBytes: rowBytes.map((bytes, i) => bytes || (rows[i] ? planes.strides[i] : 1024)),
    rows: rows.map((count) => count || 1),
  };
}

/** The layout that borrowed caps imply, if they are fixed raw video. */
export function layoutOf(caps: Pointer): VideoLayout | undefined {
  if (!gst.gst_caps_is_fixed(caps)) return undefined;
  const name = readString(gst.gst_structure_get_name(gst.gst_caps_get_structure(caps, 0)));
  if (name !== "video/x-raw") return undefined;
  const at = LAYOUT.GstVideoInfo;
  const info = new DataView(new ArrayBuffer(at.sizeof));
  if (!quietly(() => video.gst_video_info_from_caps(info.buffer, caps))) return undefined;
  const struct = Deno.UnsafePointer.of(info.buffer)!;
  const format = view(view(struct).getPointer(at.finfo)!);
  const planes = readPlanes(struct, at, format.getUint32(LAYOUT.GstVideoFormatInfo.n_planes));
  const [width, height] = [info.getInt32(at.width, true), info.getInt32(at.height, true)];
  return {
    format: readString(format.getPointer(LAYOUT.GstVideoFormatInfo.name))!,
    width,
    height,
    size: Number(info.getBigUint64(at.size, true)),
    strides: Object.freeze(planes.strides),
    offsets: Object.freeze(planes.offsets),
    ...planeSizes(format, width, height, planes),
  };
}

/**
 * The layout of a frame, if `caps` are raw video with one format, width and height.
 *
 * ```ts
 * import { videoLayout } from "gstpipe/gst";
 *
 * console.log(videoLayout("video/x-raw,format=I420,width=640,height=360"));
 * ```
 */
export function videoLayout(caps: string): VideoLayout | undefined {
  return withCaps(caps, layoutOf);
}

function packedPlanes({ rowBytes, rows }: VideoLayout): Planes & { size: number } {
  let size = 0;
  const offsets = rowBytes.map((bytes, i) => (size += bytes * rows[i]) - bytes * rows[i]);
  return { strides: rowBytes, offsets, size };
}

function sameNumbers(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((number, i) => number === b[i]);
}

/**
 * Returns a frame in `layout`, moving its rows if it must. `data` has the `given` planes, or else
 * is in that layout already, or else has no padding at all.
 */
export function conform(data: Uint8Array, given: Partial<Planes>, layout: VideoLayout): Uint8Array {
  const { format, width, height, size, rowBytes, rows } = layout;
  const frame = `a ${width}x${height} ${format} frame`;
  if (!given.strides) {
    if (data.length === size) return data;
    const packed = packedPlanes(layout);
    if (data.length === packed.size) return conform(data, packed, layout);
    const sizes = packed.size === size ? size : `${packed.size}, or ${size} with padded rows`;
    throw new RangeError(`Cannot use ${data.length} bytes as ${frame}: it takes ${sizes}`);
  }
  const { strides, offsets = [0] } = given;
  const same = sameNumbers(strides, layout.strides) && sameNumbers(offsets, layout.offsets);
  if (same && data.length >= size) return data.subarray(0, size);

  const result = new Uint8Array(size);
  rowBytes.forEach((bytes, plane) => {
    const [start, stride] = [offsets[plane], strides[plane]];
    const fits = start >= 0 && (stride >= bytes || rows[plane] === 1) &&
      start + stride * (rows[plane] - 1) + bytes <= data.length;
    if (!fits) {
      throw new RangeError(
        `Cannot find ${frame} in ${data.length} bytes with strides [${strides}] and offsets [${offsets}]`,
      );
    }
    for (let row = 0; row < rows[plane]; row++) {
      const from = start + row * stride;
      result.set(
        data.subarray(from, from + bytes),
        layout.offsets[plane] + row * layout.strides[plane],
      );
    }
  });
  return result;
}
