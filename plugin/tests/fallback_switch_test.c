/* feedswitch as an element. Feeds over the network are in the project's tests/feed/. */
#include <gst/base/gstpushsrc.h>
#include <gst/video/video.h>
#include <string.h>

#include "support/init.h"

#define PATIENCE (60 * GST_SECOND)
#define WHITE 235
#define GREY 126
#define SLATE "videotestsrc pattern=white num-buffers=1"
#define GREY_FEED "videotestsrc pattern=solid-color foreground-color=0xff808080"
#define SWITCH " ! feedswitch name=f width=64 height=48 fps=25 timeout=300"
#define SINK " ! appsink name=video sync=false async=false"

/* hangsrc: a source whose start blocks, as a connection to a dead host does. */
static GAsyncQueue *hang_entered, *hang_release;
typedef GstPushSrc HangSrc;
typedef GstPushSrcClass HangSrcClass;
G_DEFINE_TYPE(HangSrc, hang_src, GST_TYPE_PUSH_SRC)

static gboolean hang(GstBaseSrc *source) {
  g_async_queue_push(hang_entered, gst_object_ref(source));
  g_async_queue_pop(hang_release);
  return FALSE;
}

static void hang_src_class_init(HangSrcClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_CAPS_ANY));
  gst_element_class_set_static_metadata(element, "Hang", "Source", "Hangs", "gstpipe");
  GST_BASE_SRC_CLASS(class)->start = hang;
}

static void hang_src_init(G_GNUC_UNUSED HangSrc *self) {}

static GstElement *build(const gchar *line, const gchar *feed) {
  g_autoptr(GError) error = NULL;
  GstElement *pipeline = gst_parse_launch(line, &error);
  g_assert_no_error(error);
  g_autoptr(GstElement) element = gst_bin_get_by_name(GST_BIN(pipeline), "f");
  g_object_set(element, "feed", feed, NULL);
  return gst_object_ref_sink(pipeline);
}

static GstElement *play(const gchar *line, const gchar *feed) {
  GstElement *pipeline = build(line, feed);
  g_assert_cmpint(gst_element_set_state(pipeline, GST_STATE_PLAYING), !=, GST_STATE_CHANGE_FAILURE);
  return pipeline;
}

static void finish(GstElement *pipeline) {
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
}

static GstSample *pull(GstElement *pipeline, const gchar *name) {
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), name);
  GstSample *sample = NULL;
  g_signal_emit_by_name(sink, "try-pull-sample", PATIENCE, &sample);
  g_assert_nonnull(sample);
  return sample;
}

static gboolean shows(GstSample *sample, gint expected) {
  guint8 luma;
  gst_buffer_extract(gst_sample_get_buffer(sample), 24 * 64 + 32, &luma, 1);
  return ABS(luma - expected) <= 3;
}

static void pull_until(GstElement *pipeline, gint luma) {
  for (gint left = 60 * 25; left > 0; left--) {
    g_autoptr(GstSample) sample = pull(pipeline, "video");
    if (shows(sample, luma))
      return;
  }
  g_error("no frame of luma %d came", luma);
}

static GstMessage *next_message(GstElement *pipeline, GstMessageType type) {
  GstMessage *message =
      gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), PATIENCE, type | GST_MESSAGE_ERROR);
  g_assert_nonnull(message);
  g_assert_cmpstr(GST_MESSAGE_TYPE_NAME(message), ==, gst_message_type_get_name(type));
  return message;
}

static void assert_switch(GstElement *pipeline, const gchar *active, const gchar *reason) {
  g_autoptr(GstMessage) message = next_message(pipeline, GST_MESSAGE_ELEMENT);
  const GstStructure *fields = gst_message_get_structure(message);
  g_assert_cmpstr(gst_structure_get_name(fields), ==, "feedswitch");
  g_assert_cmpstr(gst_structure_get_string(fields, "active"), ==, active);
  g_assert_cmpstr(gst_structure_get_string(fields, "reason"), ==, reason);
}

static void end(GstElement *pipeline) {
  gst_element_send_event(pipeline, gst_event_new_eos());
  gst_message_unref(next_message(pipeline, GST_MESSAGE_EOS));
  finish(pipeline);
}

static void test_repeats_share_memory(void) {
  /* One frame, then nothing for a long while. */
  GstElement *pipeline = play(SLATE " ! video/x-raw, format=RGB, width=100, height=100" SWITCH SINK,
                              GREY_FEED " is-live=true ! video/x-raw, framerate=1/100 ! identity");
  g_autoptr(GstSample) first = pull(pipeline, "video");
  g_autoptr(GstSample) frozen = NULL;
  g_assert_true(shows(first, WHITE));
  for (gint index = 1;; index++) {
    g_assert_cmpint(index, <, 60 * 25);
    g_autoptr(GstSample) sample = pull(pipeline, "video");
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    g_assert_cmpuint(GST_BUFFER_PTS(buffer), ==, index * 40 * GST_MSECOND);
    g_assert_cmpuint(GST_BUFFER_DURATION(buffer), ==, 40 * GST_MSECOND);
    gboolean feed = shows(sample, GREY);
    if (feed && !frozen)
      frozen = gst_sample_ref(sample);
    GstBuffer *original = gst_sample_get_buffer(feed ? frozen : first);
    g_assert_true(gst_buffer_peek_memory(buffer, 0) == gst_buffer_peek_memory(original, 0));
    if (frozen && !feed) {
      GstClockTime held = GST_BUFFER_PTS(buffer) - GST_BUFFER_PTS(gst_sample_get_buffer(frozen));
      g_assert_cmpuint(held, ==, 320 * GST_MSECOND);
      break;
    }
  }
  assert_switch(pipeline, "fallback", "starting");
  assert_switch(pipeline, "feed", "frames arrived");
  assert_switch(pipeline, "fallback", "no frames");
  finish(pipeline);
}

static void test_failing_feed_is_restarted(void) {
  GstElement *pipeline = play(SLATE SWITCH " timeout=1" SINK,
                              GREY_FEED " ! video/x-raw, framerate=25/1 ! identity error-after=5");
  for (gint round = 0; round < 3; round++) {
    pull_until(pipeline, GREY);
    pull_until(pipeline, WHITE);
  }
  gst_message_unref(next_message(pipeline, GST_MESSAGE_WARNING));
  finish(pipeline);
}

static void test_colorimetry_follows_downstream(void) {
  const gchar *cases[][2] = {{"", "bt709"},
                             {" ! video/x-raw, colorimetry=bt601", "bt601"},
                             {" ! video/x-raw, colorimetry={bt601, bt709}", "bt709"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree gchar *line = g_strconcat(SLATE SWITCH, cases[i][0], SINK, NULL);
    GstElement *pipeline = play(line, "appsrc");
    g_autoptr(GstSample) sample = pull(pipeline, "video");
    GstStructure *caps = gst_caps_get_structure(gst_sample_get_caps(sample), 0);
    g_assert_cmpstr(gst_structure_get_string(caps, "colorimetry"), ==, cases[i][1]);
    finish(pipeline);
  }
}

static void test_moving_fallback_keeps_its_pace(void) {
  GstElement *pipeline =
      play("videotestsrc pattern=blink ! video/x-raw, framerate=5/1" SWITCH SINK, "appsrc");
  pull_until(pipeline, WHITE);
  g_autoptr(GstSample) sample = pull(pipeline, "video");
  g_assert_cmpuint(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), >=, 200 * GST_MSECOND);
  pull_until(pipeline, 16);
  finish(pipeline);
}

static void test_audio_through_pads_of_unknown_kind(void) {
  GstElement *pipeline =
      play(SLATE SWITCH SINK " f.audio ! appsink name=audio sync=false async=false",
           "audiotestsrc ! audio/x-raw, rate=8000, channels=1 ! decodebin ! queue " GREY_FEED
           " ! decodebin ! queue");
  pull_until(pipeline, GREY);
  const guint8 silence[960 * 4] = {0};
  for (gint index = 0;; index++) {
    g_assert_cmpint(index, <, 60 * 50);
    g_autoptr(GstSample) sample = pull(pipeline, "audio");
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    g_assert_cmpuint(GST_BUFFER_PTS(buffer), ==, index * 20 * GST_MSECOND);
    g_assert_cmpuint(gst_buffer_get_size(buffer), ==, sizeof silence);
    if (gst_buffer_memcmp(buffer, 0, silence, sizeof silence) != 0) {
      g_assert_cmpint(index, >, 0);
      break;
    }
  }
  finish(pipeline);
}

static void test_pause_and_restart(void) {
  GstElement *pipeline = play(SLATE SWITCH SINK, GREY_FEED " is-live=true");
  const GstState states[] = {GST_STATE_PAUSED, GST_STATE_READY, GST_STATE_NULL};
  for (gsize i = 0; i < G_N_ELEMENTS(states); i++) {
    pull_until(pipeline, GREY);
    g_assert_cmpint(gst_element_set_state(pipeline, states[i]), !=, GST_STATE_CHANGE_FAILURE);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
  }
  pull_until(pipeline, GREY);
  finish(pipeline);
}

static void test_stops_while_the_feed_hangs(void) {
  GstElement *pipeline =
      play("videotestsrc" SWITCH " ! queue ! fakesink f.audio ! fakesink", "hangsrc");
  g_autoptr(GstElement) source = g_async_queue_pop(hang_entered);
  assert_switch(pipeline, "fallback", "starting");
  end(pipeline);
  /* The connection outlives the element, and cleans up after itself. */
  g_async_queue_push(hang_release, source);
  while (GST_OBJECT_REFCOUNT_VALUE(source) > 1)
    g_usleep(1000);
}

/* The order of the elements is the order in which they are sent EOS. */
static void test_stops_while_the_fallback_waits(void) {
  const gchar *lines[] = {
      "videotestsrc ! video/x-raw, framerate=1/3000" SWITCH SINK,
      "feedswitch name=f" SINK " videotestsrc ! video/x-raw, framerate=1/3000 ! f.fallback",
  };
  for (gsize i = 0; i < G_N_ELEMENTS(lines); i++) {
    GstElement *pipeline = play(lines[i], "appsrc");
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "video");
    g_object_set(sink, "wait-on-eos", FALSE, NULL);
    for (gint frame = 0; frame < 5; frame++)
      gst_sample_unref(pull(pipeline, "video"));
    end(pipeline);
  }
}

static void test_hopeless_feed_is_an_error(void) {
  const gchar *cases[][2] = {
      {NULL, "No feed is set"},
      {"nosuchsrc ! decodebin", "nosuchsrc"},
      {"videotestsrc ! ! queue", "syntax error"},
      {"videotestsrc nosuch=1", "nosuch"},
      {"videotestsrc ! fakesink", "no pad open for raw video"},
      {"audiotestsrc", "no pad open for raw video"},
      {"uridecodebin uri=camera.local/main", "lacks a scheme"},
      {"uridecodebin uri=rtps://me:hunter2@127.0.0.1/", "\"rtps\""},
      {"videotestsrc pattern=rtsp://me:hunter2@127.0.0.1/", "rtsp://127.0.0.1/"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    GstElement *pipeline = build(SLATE SWITCH SINK, cases[i][0]);
    g_assert_cmpint(gst_element_set_state(pipeline, GST_STATE_PAUSED), ==,
                    GST_STATE_CHANGE_FAILURE);
    g_autoptr(GstMessage) message = next_message(pipeline, GST_MESSAGE_ERROR);
    g_autoptr(GError) error = NULL;
    gst_message_parse_error(message, &error, NULL);
    g_test_message("%s", error->message);
    g_assert_nonnull(strstr(error->message, cases[i][1]));
    g_assert_null(strstr(error->message, "hunter2"));
    g_autofree gchar *graph =
        gst_debug_bin_to_dot_data(GST_BIN(pipeline), GST_DEBUG_GRAPH_SHOW_VERBOSE);
    g_assert_null(strstr(graph, "hunter2"));
    finish(pipeline);
  }
}

static void test_empty_fallback_is_an_error(void) {
  GstElement *pipeline = build("videotestsrc num-buffers=0" SWITCH SINK, "appsrc");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  gst_message_unref(next_message(pipeline, GST_MESSAGE_ERROR));
  finish(pipeline);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  hang_entered = g_async_queue_new();
  hang_release = g_async_queue_new();
  gst_element_register(NULL, "hangsrc", GST_RANK_NONE, hang_src_get_type());
  g_test_add_func("/fallback/switch/repeats-share-memory", test_repeats_share_memory);
  g_test_add_func("/fallback/switch/failing-feed-is-restarted", test_failing_feed_is_restarted);
  g_test_add_func("/fallback/switch/colorimetry", test_colorimetry_follows_downstream);
  g_test_add_func("/fallback/switch/moving-fallback", test_moving_fallback_keeps_its_pace);
  g_test_add_func("/fallback/switch/audio", test_audio_through_pads_of_unknown_kind);
  g_test_add_func("/fallback/switch/pause-and-restart", test_pause_and_restart);
  g_test_add_func("/fallback/switch/stops-while-the-feed-hangs", test_stops_while_the_feed_hangs);
  g_test_add_func("/fallback/switch/stops-while-the-fallback-waits",
                  test_stops_while_the_fallback_waits);
  g_test_add_func("/fallback/switch/hopeless-feed", test_hopeless_feed_is_an_error);
  g_test_add_func("/fallback/switch/empty-fallback", test_empty_fallback_is_an_error);
  return g_test_run();
}
