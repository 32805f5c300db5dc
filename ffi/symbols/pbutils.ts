import { bind, blocking, fn } from "../core/library.ts";
import { baseLibrary } from "./gst.ts";

/** GstDiscoverer and its results. */
export const pbutils = bind(baseLibrary("libgstpbutils-1.0.so.0"), {
  /** Freeing a discoverer stops its pipeline, which can wait for the network. */
  g_object_unref: blocking("void", "pointer"),
  gst_discoverer_new: fn("pointer", "u64", "buffer"),
  gst_discoverer_discover_uri: blocking("pointer", "pointer", "buffer", "buffer"),
  gst_discoverer_info_get_duration: fn("u64", "pointer"),
  gst_discoverer_info_get_live: fn("i32", "pointer"),
  gst_discoverer_info_get_missing_elements_installer_details: fn("pointer", "pointer"),
  gst_discoverer_info_get_result: fn("i32", "pointer"),
  gst_discoverer_info_get_seekable: fn("i32", "pointer"),
  gst_discoverer_info_get_stream_info: fn("pointer", "pointer"),
  gst_discoverer_info_get_stream_list: fn("pointer", "pointer"),
  gst_discoverer_info_get_tags: fn("pointer", "pointer"),
  gst_discoverer_stream_info_get_caps: fn("pointer", "pointer"),
  gst_discoverer_stream_info_get_next: fn("pointer", "pointer"),
  gst_discoverer_stream_info_get_stream_id: fn("pointer", "pointer"),
  gst_discoverer_stream_info_get_tags: fn("pointer", "pointer"),
  gst_discoverer_audio_info_get_channels: fn("u32", "pointer"),
  gst_discoverer_audio_info_get_depth: fn("u32", "pointer"),
  gst_discoverer_audio_info_get_sample_rate: fn("u32", "pointer"),
  gst_discoverer_video_info_get_framerate_denom: fn("u32", "pointer"),
  gst_discoverer_video_info_get_framerate_num: fn("u32", "pointer"),
  gst_discoverer_video_info_get_height: fn("u32", "pointer"),
  gst_discoverer_video_info_get_par_denom: fn("u32", "pointer"),
  gst_discoverer_video_info_get_par_num: fn("u32", "pointer"),
  gst_discoverer_video_info_get_width: fn("u32", "pointer"),
  gst_discoverer_video_info_is_image: fn("i32", "pointer"),
  gst_discoverer_video_info_is_interlaced: fn("i32", "pointer"),
});
