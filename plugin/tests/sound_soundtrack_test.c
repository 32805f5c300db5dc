#include "support/still_rig.h"

#include <string.h>

/* Audio buffers of 10 ms. */
#define TONE                                                                                       \
  "audiotestsrc samplesperbuffer=80 num-buffers=%d ! "                                             \
  "audio/x-raw,format=S16LE,rate=8000,channels=1"
#define VIDEO                                                                                      \
  "videotestsrc num-buffers=%d ! video/x-raw,format=I420,width=32,height=32,framerate=%s"
/* Both encoders hold data back, and the muxer wants both streams before it takes either. */
#define MUXED                                                                                      \
  "soundtrack name=s end=%s mp4mux name=m faststart=true ! fakesink "                              \
  "s.video_src ! x264enc speed-preset=veryfast threads=1 ! m.video_0 "                             \
  "s.audio_src ! audioconvert ! avenc_aac aac-coder=fast bitrate=16000 ! m.audio_0 "

typedef struct {
  const char *name, *end, *rate;
  int frames, audio_buffers; /* -1 for endless */
  int frames_out, samples_out;
} Case;

static const Case cases[] = {
    {"audio/on-a-frame", "audio", "30/1", -1, 200, 60, 16000},
    {"audio/within-a-frame", "audio", "30/1", -1, 201, 61, 16080},
    {"audio/under-a-frame", "audio", "1/1", -1, 20, 1, 1600},
    {"audio/long-frames", "audio", "1/2", -1, 4500, 23, 360000},
    {"video/cut-mid-buffer", "video", "30/1", 31, -1, 31, 8267},
    {"video/one-frame", "video", "30/1", 1, -1, 1, 267},
    {"video/long-frames", "video", "1/2", 20, -1, 20, 320000},
    {"video/short-audio", "video", "30/1", 300, 50, 300, 4000},
};

static int samples_in(Tap *audio) {
  gsize bytes = 0;
  for (int i = 0; i < audio->count; i++)
    bytes += SEEN(audio, i)->size;
  return bytes / 2;
}

static void test_lengths(gconstpointer data) {
  const Case *c = data;
  GstElement *pipeline = pipeline_new(MUXED VIDEO " ! s.video_sink " TONE " ! s.audio_sink", c->end,
                                      c->frames, c->rate, c->audio_buffers);
  Tap *video = tap_new(pipeline, "s", "video_src"), *audio = tap_new(pipeline, "s", "audio_src");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  pipeline_finish(pipeline);
  g_assert_cmpint(video->count, ==, c->frames_out);
  g_assert_cmpint(samples_in(audio), ==, c->samples_out);
  pipeline_free(pipeline);
}

#define UNMUXED                                                                                    \
  "soundtrack name=s s.video_src ! fakesink name=v async=false s.audio_src ! fakesink "            \
  "async=false "

static void test_held_buffer_is_cut(void) {
  GstElement *pipeline =
      pipeline_new(UNMUXED PICTURES "! s.video_sink " TONE " ! s.audio_sink", 2505);
  Tap *video = tap_new(pipeline, "s", "video_src");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  push_picture(pipeline, 90, 0, 108000);
  pipeline_finish(pipeline);
  g_assert_cmpint(video->count, ==, 3);
  GstClockTime end = 0;
  for (int i = 0; i < video->count; end += SEEN(video, i++)->duration)
    g_assert_cmpuint(SEEN(video, i)->pts, ==, end);
  g_assert_cmpuint(end, ==, frame_time(752));
  pipeline_free(pipeline);
}

static void test_packets_are_not_split(void) {
  GstElement *pipeline = pipeline_new(
      UNMUXED VIDEO " ! s.video_sink " TONE " ! opusenc ! s.audio_sink", 31, "30/1", -1);
  gst_util_set_object_arg(G_OBJECT(element_of(pipeline, "s")), "end", "video");
  Tap *in = tap_new(pipeline, "s", "audio_sink"), *out = tap_new(pipeline, "s", "audio_src");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  pipeline_finish(pipeline);
  gst_element_set_state(pipeline, GST_STATE_READY);
  g_assert_cmpint(abs(out->end_ms - 1033), <=, 10);
  for (int i = 0; i < out->count; i++)
    g_assert_cmpuint(SEEN(out, i)->size, ==, SEEN(in, i)->size);
  pipeline_free(pipeline);
}

typedef struct {
  Tap *in, *out;
  int most_ms;
} Backlog;

static GstPadProbeReturn measure(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                 gpointer data) {
  Backlog *backlog = data;
  backlog->most_ms =
      MAX(backlog->most_ms, backlog->in->end_ms - g_atomic_int_get(&backlog->out->end_ms));
  return GST_PAD_PROBE_OK;
}

/* Both streams are endless, and only the video's source hears of the end. */
static void test_backlog_and_stop(gconstpointer end) {
  GstElement *pipeline = pipeline_new(
      MUXED "videotestsrc name=in ! video/x-raw,format=I420,width=32,height=32 ! s.video_sink " TONE
            " ! s.audio_sink",
      (char *)end, -1);
  g_autofree char *sink = g_strconcat(end, "_sink", NULL), *src = g_strconcat(end, "_src", NULL);
  Backlog backlog = {tap_new(pipeline, "s", sink), tap_new(pipeline, "s", src), 0};
  gst_pad_add_probe(pad_of(pipeline, "s", sink), GST_PAD_PROBE_TYPE_BUFFER, measure, &backlog,
                    NULL);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  AWAIT(g_atomic_int_get(&backlog.out->end_ms) > 30000);
  gst_element_send_event(element_of(pipeline, "in"), gst_event_new_eos());
  pipeline_finish(pipeline);
  pipeline_free(pipeline);
  g_assert_cmpint(backlog.most_ms, <, 3000);
}

/* The follower is never held up, as behind a large queue, and the leader's encoder is slow. */
static void test_backlog_of_a_slow_leader(gconstpointer end) {
  gboolean audio = g_str_equal(end, "audio");
  GstElement *pipeline = pipeline_new(
      "soundtrack name=s end=%s s.%s_src ! identity sleep-time=300 ! fakesink async=false "
      "s.%s_src ! fakesink async=false " VIDEO " ! s.video_sink " TONE " ! s.audio_sink",
      (char *)end, (char *)end, audio ? "video" : "audio", audio ? -1 : 600, "30/1",
      audio ? 3000 : -1);
  g_autofree char *sink = g_strconcat(end, "_sink", NULL), *src = g_strconcat(end, "_src", NULL);
  Backlog backlog = {tap_new(pipeline, "s", sink), tap_new(pipeline, "s", src), 0};
  gst_pad_add_probe(pad_of(pipeline, "s", sink), GST_PAD_PROBE_TYPE_BUFFER, measure, &backlog,
                    NULL);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  pipeline_finish(pipeline);
  pipeline_free(pipeline);
  g_assert_cmpint(backlog.most_ms, <, audio ? 9000 : 2000);
}

static void test_seek_and_abandon(gconstpointer end) {
  GstElement *pipeline =
      pipeline_new("soundtrack name=s end=%s s.video_src ! fakesink s.audio_src ! fakesink " VIDEO
                   " ! s.video_sink " TONE " ! s.audio_sink",
                   (char *)end, -1, "30/1", -1);
  Tap *video = tap_new(pipeline, "s", "video_src");
  for (int round = 0; round < 5; round++) {
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_assert_cmpint(gst_element_get_state(pipeline, NULL, NULL, DEADLINE), ==,
                    GST_STATE_CHANGE_SUCCESS);
    g_assert_true(
        gst_element_seek_simple(pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 100 * GST_SECOND));
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    AWAIT(g_atomic_int_get(&video->end_ms) > 101000);
    gst_element_set_state(pipeline, GST_STATE_READY);
    video->end_ms = 0;
  }
  pipeline_free(pipeline);
}

static void test_unparsed_audio(void) {
  GstElement *pipeline =
      pipeline_new(UNMUXED VIDEO " ! s.video_sink fakesrc ! s.audio_sink", -1, "30/1");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autofree char *error = pipeline_outcome(pipeline);
  g_assert_nonnull(strstr(error, "Put a parser or a decoder before soundtrack"));
  pipeline_free(pipeline);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/soundtrack/", cases[i].name, NULL);
    g_test_add_data_func(path, &cases[i], test_lengths);
  }
  g_test_add_func("/soundtrack/held-buffer-is-cut", test_held_buffer_is_cut);
  g_test_add_func("/soundtrack/packets-are-not-split", test_packets_are_not_split);
  g_test_add_data_func("/soundtrack/backlog-and-stop/audio", "audio", test_backlog_and_stop);
  g_test_add_data_func("/soundtrack/backlog-and-stop/video", "video", test_backlog_and_stop);
  g_test_add_data_func("/soundtrack/seek-and-abandon/audio", "audio", test_seek_and_abandon);
  g_test_add_data_func("/soundtrack/seek-and-abandon/video", "video", test_seek_and_abandon);
  g_test_add_data_func("/soundtrack/slow-leader/audio", "audio", test_backlog_of_a_slow_leader);
  g_test_add_data_func("/soundtrack/slow-leader/video", "video", test_backlog_of_a_slow_leader);
  g_test_add_func("/soundtrack/unparsed-audio", test_unparsed_audio);
  return g_test_run();
}
