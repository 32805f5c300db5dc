import { DisposedError } from "../core/errors.ts";

/** One buffer out of a pipeline: a picture, a run of audio samples, or any other data. */
export interface Frame {
  /**
   * GStreamer's own memory, which other frames may share: do not write to it. It is emptied when
   * the loop moves on, so await whatever reads it, or use `copy()`.
   */
  readonly data: Uint8Array<ArrayBuffer>;
  /** In pixels; 0 if this is not video. */
  readonly width: number;
  /** In pixels; 0 if this is not video. */
  readonly height: number;
  /** Such as `RGBA` or `S16LE`, or for data that is not raw, a media type such as `image/jpeg`. */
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
  /** The same frame with `data` of its own, which can be kept and changed. */
  copy(): Frame;
}

/** The `copy` method of every frame. */
export function copyFrame(this: Frame): Frame {
  if (this.data.buffer.detached) {
    throw new DisposedError("Cannot copy this frame: the loop has moved on. Copy it in the loop");
  }
  return { ...this, data: this.data.slice() };
}
