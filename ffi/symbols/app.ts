import { bind, fn } from "../core/library.ts";
import { baseLibrary } from "./gst.ts";

/** appsink and appsrc. */
export const app = bind(baseLibrary("libgstapp-1.0.so.0"), {
  gst_app_sink_is_eos: fn("i32", "pointer"),
  gst_app_sink_set_emit_signals: fn("void", "pointer", "i32"),
  gst_app_sink_try_pull_sample: fn("pointer", "pointer", "u64"),
  gst_app_src_end_of_stream: fn("i32", "pointer"),
  gst_app_src_get_caps: fn("pointer", "pointer"),
  gst_app_src_get_current_level_bytes: fn("u64", "pointer"),
  gst_app_src_get_max_bytes: fn("u64", "pointer"),
  gst_app_src_push_buffer: fn("i32", "pointer", "pointer"),
});
