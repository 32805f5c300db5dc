#include "sinks/broadcast.h"
#include "sinks/silence.h"
#include "support/sink_rig.h"

#define FRAME (40 * GST_MSECOND)
#define GOP 50

typedef struct {
  GstpipeBroadcast *broadcast;
  GstCaps *caps;
  GstElement *reader;
  Tap *tap;
} Fixture;

static void set_up(Fixture *f, gconstpointer always_audio) {
  f->broadcast = broadcast_new();
  f->caps = gst_caps_new_empty_simple("video/x-test");
  f->reader = parse("appsrc name=video ! appsink name=v sync=false async=false "
                    "appsrc name=audio ! appsink name=a sync=false async=false");
  broadcast_expect(f->broadcast, MEDIA_VIDEO, TRUE);
  broadcast_open(f->broadcast, always_audio != NULL);
}

static void tear_down(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  broadcast_detach(f->broadcast, f->tap);
  discard(f->reader);
  gst_caps_unref(f->caps);
  g_object_unref(f->broadcast);
}

static void attach(Fixture *f) {
  f->tap = broadcast_attach(f->broadcast, GST_BIN(f->reader));
}

/* Writes frames `from` up to `to`, each with its number as its offset. */
static gboolean write_frames(Fixture *f, guint from, guint to) {
  gboolean asked = FALSE;
  for (guint number = from; number < to; number++) {
    g_autoptr(GstBuffer) buffer = gst_buffer_new_allocate(NULL, 16, NULL);
    GST_BUFFER_OFFSET(buffer) = number;
    GST_BUFFER_DURATION(buffer) = FRAME;
    if (number % GOP)
      GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
    GstClockTimeDiff time = number * FRAME;
    asked |= broadcast_write(f->broadcast, (Packet){MEDIA_VIDEO, f->caps, buffer, time, time, 0});
  }
  return asked;
}

/* NULL at the end of the stream. */
static GstBuffer *pull(GstElement *pipeline, const char *name) {
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), name);
  g_autoptr(GstSample) sample = NULL;
  g_signal_emit_by_name(sink, "try-pull-sample", PATIENCE, &sample);
  return sample ? gst_buffer_ref(gst_sample_get_buffer(sample)) : NULL;
}

static void expect_frames(Fixture *f, guint from, guint to, guint origin) {
  for (guint number = from; number < to; number++) {
    g_autoptr(GstBuffer) buffer = pull(f->reader, "v");
    g_assert_cmpuint(GST_BUFFER_OFFSET(buffer), ==, number);
    g_assert_cmpuint(GST_BUFFER_PTS(buffer), ==, (number - origin) * FRAME);
  }
}

static void outlast_keyframe_patience(void) {
  g_usleep(350 * G_TIME_SPAN_MILLISECOND);
}

static void test_kept_keyframe(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  write_frames(f, 0, 70);
  outlast_keyframe_patience();
  attach(f);
  play(f->reader);
  outlast_keyframe_patience();
  write_frames(f, 70, 72);
  expect_frames(f, 50, 72, 50);
}

static void test_asks_for_keyframe(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  attach(f);
  play(f->reader);
  g_assert_true(write_frames(f, 30, 31));
  g_assert_false(write_frames(f, 31, 55));
  expect_frames(f, 50, 55, 50);
}

static void test_stalled_reader(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  attach(f);
  write_frames(f, 0, 5010);
  play(f->reader);
  expect_frames(f, 0, TAP_MAX_PACKETS + 1, 0);
  write_frames(f, 5010, 5060);
  broadcast_end(f->broadcast);
  expect_frames(f, 5050, 5060, 0);
  g_assert_null(pull(f->reader, "v"));
}

static void test_seek_back(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  attach(f);
  play(f->reader);
  write_frames(f, 50, 60);
  write_frames(f, 0, 1);
  expect_frames(f, 50, 60, 50);
  g_autoptr(GstBuffer) after = pull(f->reader, "v");
  g_assert_cmpuint(GST_BUFFER_PTS(after), >, 9 * FRAME);
  g_assert_cmpuint(GST_BUFFER_PTS(after), <=, 10 * FRAME);
}

static void expect_unbroken_audio(Fixture *f, GstClockTime until) {
  broadcast_end(f->broadcast);
  GstClockTime end = 0;
  for (GstBuffer *buffer; (buffer = pull(f->reader, "a")); gst_buffer_unref(buffer)) {
    g_assert_cmpuint(GST_BUFFER_PTS(buffer), ==, end);
    end += GST_BUFFER_DURATION(buffer);
  }
  g_assert_cmpuint(end, >=, until);
  g_assert_cmpuint(end, <, until + FRAME);
}

static void test_always_audio(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  attach(f);
  play(f->reader);
  write_frames(f, 0, 100);
  expect_unbroken_audio(f, 100 * FRAME);
}

static void test_audio_runs_out(Fixture *f, G_GNUC_UNUSED gconstpointer data) {
  g_autoptr(GstCaps) caps = gst_caps_from_string("audio/mpeg,codec_data=(buffer)1188");
  g_autoptr(GstBuffer) frame = silence_frame(caps);
  broadcast_expect(f->broadcast, MEDIA_AUDIO, TRUE);
  attach(f);
  play(f->reader);
  write_frames(f, 0, 1);
  broadcast_write(f->broadcast, (Packet){MEDIA_AUDIO, caps, frame, 0, 0, FALSE});
  write_frames(f, 1, 25);
  g_usleep(1100 * G_TIME_SPAN_MILLISECOND);
  write_frames(f, 25, 50);
  expect_unbroken_audio(f, 50 * FRAME);
}

static void test_silence_decodes(void) {
  static const guint CHANNELS[] = {0, 1, 2, 3, 4, 5, 6, 8};
  for (guint layout = 1; layout < G_N_ELEMENTS(CHANNELS); layout++) {
    g_autofree gchar *text = g_strdup_printf(
        "audio/mpeg,mpegversion=4,stream-format=raw,rate=48000,channels=%u,codec_data=(buffer)%04x",
        CHANNELS[layout], 0x1180 | layout << 3);
    g_autoptr(GstCaps) caps = gst_caps_from_string(text);
    g_autoptr(GstBuffer) frame = silence_frame(caps);
    g_assert_cmpuint(GST_BUFFER_DURATION(frame), ==, 21333333);

    GstElement *pipeline = parse("appsrc name=in format=time ! avdec_aac ! appsink name=out");
    g_autoptr(GstElement) source = gst_bin_get_by_name(GST_BIN(pipeline), "in");
    GstFlowReturn flow;
    g_object_set(source, "caps", caps, NULL);
    g_signal_emit_by_name(source, "push-buffer", frame, &flow);
    g_signal_emit_by_name(source, "end-of-stream", &flow);
    play(pipeline);
    g_autoptr(GstBuffer) decoded = pull(pipeline, "out");
    g_assert_cmpuint(gst_buffer_get_size(decoded), ==, 1024 * CHANNELS[layout] * sizeof(float));
    for (gsize offset = 0; offset < gst_buffer_get_size(decoded); offset += sizeof(float)) {
      float sample;
      gst_buffer_extract(decoded, offset, &sample, sizeof sample);
      g_assert_cmpfloat(sample, ==, 0);
    }
    discard(pipeline);
  }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
#define ADD(name, data, test)                                                                      \
  g_test_add("/sinks/broadcast/" name, Fixture, data, set_up, test, tear_down)
  ADD("a-reader-starts-from-the-kept-keyframe", NULL, test_kept_keyframe);
  ADD("a-reader-asks-once-for-a-keyframe", NULL, test_asks_for_keyframe);
  ADD("a-stalled-reader-is-bounded-and-resumes-at-a-keyframe", NULL, test_stalled_reader);
  ADD("time-rises-across-a-seek", NULL, test_seek_back);
  ADD("silence-stands-in-for-no-audio", "yes", test_always_audio);
  ADD("silence-follows-audio-that-ran-out", NULL, test_audio_runs_out);
  g_test_add_func("/sinks/silence/decodes-to-zeros-in-every-layout", test_silence_decodes);
  return g_test_run();
}
