#include "common/log.h"
#include "decode/camera/snapshot_src.h"
#include "decode/camera/stall_watch.h"
#include "decode/decode_bin.h"
#include "decode/nvmm_download.h"
#include "decode/uri_src.h"
#include "drawing/draw_clock.h"
#include "drawing/draw_countdown.h"
#include "drawing/draw_subtitles.h"
#include "drawing/draw_text.h"
#include "drawing/image_overlay.h"
#include "encode_once/still_gate.h"
#include "encode_once/still_repeat.h"
#include "fallback/feed_switch.h"
#include "fallback/radio_src.h"
#include "filters/blur_fit.h"
#include "filters/caps_cache.h"
#include "filters/even_pad.h"
#include "filters/even_rate.h"
#include "filters/first_frame.h"
#include "filters/frame_times.h"
#include "filters/h264_keys.h"
#include "filters/keyframe_timer.h"
#include "filters/last_frame.h"
#include "filters/plain_video.h"
#include "filters/steady_caps.h"
#include "filters/tally.h"
#include "filters/video_fade.h"
#include "sequence/sequence_src.h"
#include "sinks/hls/hls_sink.h"
#include "sinks/mp4/mp4_header.h"
#include "sinks/mp4/mp4_sink.h"
#include "sinks/mp4/mp4_tail.h"
#include "sinks/pictures/picture_sink.h"
#include "sinks/pictures/picture_timer.h"
#include "sinks/push/h264_filler.h"
#include "sinks/push/retry_sink.h"
#include "sinks/rtsp/rtsp_sink.h"
#include "sinks/segments/split_sink.h"
#include "sinks/sound/m4a_edit.h"
#include "sinks/sound/sound_file_mux.h"
#include "sound/end_together.h"
#include "sound/matroska_keys.h"
#include "sound/sample_timer.h"
#include "sound/sound_fade.h"
#include "sound/sound_mix.h"
#include "sound/soundtrack.h"
#include "sound/start_together.h"
#include "sources/color_src.h"
#include "sources/slideshow_src.h"
#include "sources/static_image_src.h"

#define PACKAGE "gstpipe"

static const struct {
  const gchar *name;
  GType (*get_type)(void);
} ELEMENTS[] = {
    {"staticimagesrc", gstpipe_static_image_src_get_type},
    {"slideshowsrc", gstpipe_slideshow_src_get_type},
    {"colorsrc", gstpipe_color_src_get_type},
    {"sequencesrc", sequence_src_get_type},
    {"stillgate", still_gate_get_type},
    {"stillrepeat", still_repeat_get_type},
    {"soundtrack", soundtrack_get_type},
    {"sampletimer", sample_timer_get_type},
    {"soundfade", sound_fade_get_type},
    {"soundmix", sound_mix_get_type},
    {"soundfilemux", sound_file_mux_get_type},
    {"m4aedit", m4a_edit_get_type},
    {"starttogether", start_together_get_type},
    {"endtogether", end_together_get_type},
    {"matroskakeys", matroska_keys_get_type},
    {"mediadecodebin", media_decode_bin_get_type},
    {"mediaurisrc", media_uri_src_get_type},
    {"snapshotsrc", snapshot_src_get_type},
    {"nvmmdownload", nvmm_download_get_type},
    {"frametimes", frame_times_get_type},
    {"plainvideo", plain_video_get_type},
    {"evenrate", even_rate_get_type},
    {"blurfit", blur_fit_get_type},
    {"evenpad", even_pad_get_type},
    {"steadycaps", steady_caps_get_type},
    {"capscache", caps_cache_get_type},
    {"keyframetimer", keyframe_timer_get_type},
    {"tally", tally_get_type},
    {"lastframe", last_frame_get_type},
    {"stallwatch", stall_watch_get_type},
    {"firstframe", first_frame_get_type},
    {"imageoverlay", image_overlay_get_type},
    {"drawtext", draw_text_get_type},
    {"drawsubtitles", draw_subtitles_get_type},
    {"drawcountdown", draw_countdown_get_type},
    {"drawclock", draw_clock_get_type},
    {"h264keys", h264_keys_get_type},
    {"videofade", video_fade_get_type},
    {"feedswitch", feed_switch_get_type},
    {"radiosrc", radio_src_get_type},
    {"rtspserversink", rtsp_sink_get_type},
    {"retrysink", retry_sink_get_type},
    {"h264filler", h264_filler_get_type},
    {"hlswindowsink", hls_sink_get_type},
    {"mp4recordsink", mp4_sink_get_type},
    {"splitrecordsink", split_sink_get_type},
    {"mp4header", mp4_header_get_type},
    {"mp4tail", mp4_tail_get_type},
    {"picturetimer", picture_timer_get_type},
    {"picturefilesink", picture_sink_get_type},
};

/* runtime/plugin/load.ts keeps each factory for as long as the process lives, which is no leak. */
static void mark_as_kept(const gchar *name) {
  g_autoptr(GstElementFactory) factory = gst_element_factory_find(name);
  if (factory)
    GST_OBJECT_FLAG_SET(factory, GST_OBJECT_FLAG_MAY_BE_LEAKED);
}

static gboolean plugin_init(GstPlugin *plugin) {
  for (gsize i = 0; i < G_N_ELEMENTS(ELEMENTS); i++) {
    log_register(ELEMENTS[i].get_type(), ELEMENTS[i].name);
    if (!gst_element_register(plugin, ELEMENTS[i].name, GST_RANK_NONE, ELEMENTS[i].get_type()))
      return FALSE;
    mark_as_kept(ELEMENTS[i].name);
  }
  return TRUE;
}

/* 1.14 rather than the headers' version: an older GStreamer refuses a plugin that claims more. */
GST_PLUGIN_DEFINE(1, 14, staticimagesrc, "Still images as video, and the elements of gstpipe",
                  plugin_init, "0.1.0", "MIT/X11", PACKAGE, PACKAGE)
