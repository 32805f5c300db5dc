import { DisposedError } from "../core/errors.ts";

/** One buffer out of a pipeline: a picture, a run of audio samples, or any other data. */
export interface Frame {
  /**
   * GStreamer's own memory, which other frames may share: do not write to it. It is emptied when
   * the loop moves on, so await whatever reads it, or use `copy()`.
   */
  readonly data: Uint8Array<ArrayBuffer>;
  /** The width in pixels, or 0 if this is not video. */
  readonly width: number;
  /** The height in pixels, or 0 if this is not video. */
  readonly height: number;
  /** The format, such as `RGBA` or `S16LE`. For coded data it is a media type such as `image/jpeg`. */
  readonly format: string;
  /** For raw video, the bytes from one row of each plane to the next. */
  readonly strides: readonly number[];
  /** For raw video, where each plane starts in `data`. */
  readonly offsets: readonly number[];
  /** Its position in the media, in milliseconds. */
  readonly timestamp: number | undefined;
  /** How long it lasts, in milliseconds. */
  readonly duration: number | undefined;
  /** Its full format, as caps text. */
  readonly caps: string;
  /**
   * Gives the same frame with `data` of its own, which can be kept and changed.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * const frames = src.test({ numBuffers: 2 }).frames();
   * const kept = await Array.fromAsync(frames, (frame) => frame.copy());
   * ```
   */
  copy(): Frame;
}

/** The `copy` method of every frame. */
export function copyFrame(this: Frame): Frame {
  if (this.data.buffer.detached) {
    throw new DisposedError("Cannot copy this frame: the loop has moved on. Copy it in the loop");
  }
  return { ...this, data: this.data.slice() };
}
