import { bind, fn } from "../core/library.ts";
import { baseLibrary } from "./gst.ts";

/** The layout of raw video. */
export const video = bind(baseLibrary("libgstvideo-1.0.so.0"), {
  gst_buffer_get_video_meta: fn("pointer", "pointer"),
  gst_video_info_from_caps: fn("i32", "buffer", "pointer"),
});
