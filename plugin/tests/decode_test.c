#include "decode/mp4_mending.h"
#include "decode/orientation.h"
#include "decode/ts_timeline.h"
#include "support/image_rig.h"
#include "support/init.h"

#include <gst/check/gstharness.h>
#include <string.h>
#include <unistd.h>

#define VIDEO                                                                                      \
  "videotestsrc num-buffers=10 ! video/x-raw,format=I420,width=64,height=48,framerate=5/1"
#define SOUND "audiotestsrc num-buffers=40 samplesperbuffer=2400 ! audio/x-raw,rate=48000"

typedef struct {
  guint buffers;
  gsize bytes;
  GstClockTime first, last;
} Count;

static GstPadProbeReturn add_up(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Count *count = data;
  count->last = GST_BUFFER_PTS(info->data);
  count->first = count->buffers++ ? count->first : count->last;
  count->bytes += gst_buffer_get_size(info->data);
  return GST_PAD_PROBE_OK;
}

/* Runs a pipeline, and gives its error if it has one. What reaches `end` is added to `count`. */
static gchar *G_GNUC_PRINTF(2, 3) run(Count *count, const gchar *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree gchar *line = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autoptr(GError) error = NULL;
  g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_parse_launch(line, &error));
  g_assert_no_error(error);
  g_autoptr(GstElement) end = gst_bin_get_by_name(GST_BIN(pipeline), "end");
  g_autoptr(GstPad) pad = end ? gst_element_get_static_pad(end, "sink") : NULL;
  if (pad)
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, add_up, count, NULL);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), RIG_TIMEOUT,
                                                             GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_assert_nonnull(message);
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
    gst_message_parse_error(message, &error, NULL);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return error ? g_strdup(error->message) : NULL;
}

#define assert_runs(...) g_assert_cmpstr(run(__VA_ARGS__), ==, NULL)

static void write_film(const gchar *muxer) {
  assert_runs(NULL,
              "%s name=m ! filesink location=film " VIDEO
              " ! x264enc threads=1 ! h264parse ! m. " SOUND
              " ! audioresample ! audio/x-raw,rate=44100 ! lamemp3enc ! mpegaudioparse ! m.",
              muxer);
}

static void test_containers(void) {
  static const gchar *const MUXERS[] = {"mp4mux faststart=true", "matroskamux", "mpegtsmux",
                                        "flvmux"};
  static const gchar *const READERS[] = {"! mediadecodebin",
                                         "blocksize=101 ! mediadecodebin seeks=false"};
  for (guint m = 0; m < G_N_ELEMENTS(MUXERS); m++) {
    write_film(MUXERS[m]);
    for (guint r = 0; r < G_N_ELEMENTS(READERS); r++) {
      Count frames = {0};
      assert_runs(&frames,
                  "filesrc location=film %s name=d ! video/x-raw ! queue ! fakesink name=end "
                  "d. ! audio/x-raw ! queue ! fakesink",
                  READERS[r]);
      g_assert_cmpuint(frames.buffers, ==, 10);
      g_assert_cmpuint((frames.last - frames.first + GST_MSECOND / 2) / GST_MSECOND, ==, 1800);
    }
  }
}

/* A copy of the file that is cut off, with some of its bytes changed. */
static GstBuffer *damaged(const gchar *path, GRand *random, gsize reach) {
  gchar *bytes;
  gsize size;
  g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
  for (gint changes = g_rand_int_range(random, 0, 12); changes > 0; changes--)
    bytes[g_rand_int_range(random, 0, MIN(size, reach))] =
        g_rand_boolean(random) ? 0xff : g_rand_int(random);
  size = g_rand_boolean(random) ? size : (gsize)g_rand_int_range(random, 1, size);
  return gst_buffer_new_wrapped(g_realloc(bytes, size), size);
}

/* The probes stand on an identity here, so that only our own readers meet the damage. */
static void read_damaged(const gchar *path, void (*mend)(GstElement *), gsize reach) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (guint round = 0; round < 500; round++) {
    GstHarness *harness = gst_harness_new("identity");
    gst_harness_set_src_caps_str(harness, "application/octet-stream");
    mend(harness->element);
    GstSegment bytes;
    gst_segment_init(&bytes, GST_FORMAT_BYTES);
    gst_harness_push_event(harness, gst_event_new_segment(&bytes));
    g_assert_cmpint(gst_harness_push(harness, damaged(path, random, reach)), ==, GST_FLOW_OK);
    gst_element_add_pad(harness->element, gst_pad_new("video_0", GST_PAD_SRC));
    gst_harness_teardown(harness);
  }
}

static void test_damaged_headers(void) {
  write_film("mp4mux faststart=true");
  read_damaged("film", mp4_mend, 2000);
  write_film("matroskamux");
  read_damaged("film", orientation_from_matroska, 500);
  static const gchar PHOTO[] =
      "\xff\xd8\xff\xe1\0\x22"
      "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
  g_assert_true(g_file_set_contents("photo", PHOTO, sizeof PHOTO, NULL));
  read_damaged("photo", orientation_from_exif, sizeof PHOTO);
  rig_write_png("photo", 4, 4, 0);
  read_damaged("photo", orientation_from_exif, 100);
}

static void test_damaged_stamps(void) {
  write_film("mpegtsmux");
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  guint placed = 0;
  for (guint round = 0; round < 300; round++) {
    TsStamps reader;
    ts_stamps_init(&reader);
    for (guint part = 0; part < 3; part++) {
      g_autoptr(GstBuffer) bytes = damaged("film", random, 1000);
      ts_stamps_read(&reader, bytes);
    }
    TsTimeline line = {0};
    TsTrack tracks[] = {{.is_sound = FALSE}, {.is_sound = TRUE}};
    for (GList *item = reader.stamps.head; item; item = item->next, placed++)
      ts_timeline_place(&line, &tracks[((TsStamp *)item->data)->is_sound], item->data);
    g_assert_cmpint(line.now, <, 1000 * TS_SECOND);
    ts_stamps_clear(&reader);
  }
  g_assert_cmpuint(placed, >, 300 * 10);
}

/* Stamps are "v" or "a" and a time in tenths of a second. They are listed as they are placed. */
static void assert_placed(const gchar *stamps, const gchar *expected) {
  g_auto(GStrv) list = g_strsplit(stamps, " ", -1);
  g_autoptr(GString) placed = g_string_new("");
  TsTimeline line = {0};
  TsTrack tracks[] = {{.is_sound = FALSE}, {.is_sound = TRUE}};
  for (guint i = 0; list[i]; i++) {
    gint64 time = g_ascii_strtoll(list[i] + 1, NULL, 10) * TS_SECOND / 10 & (TS_WRAP - 1);
    TsStamp stamp = {.timed = TRUE, .shown = time, .decoded = time};
    ts_timeline_place(&line, &tracks[*list[i] == 'a'], &stamp);
    g_string_append_printf(placed, "%s%c%d", i ? " " : "", *list[i],
                           (gint)(stamp.shown * 10 / TS_SECOND));
  }
  g_assert_cmpstr(placed->str, ==, expected);
}

static void test_timeline(void) {
  /* The clock wraps, the rate is slow, and one track pauses while the other goes on. */
  assert_placed("v-10 v0 v10", "v0 v10 v20");
  assert_placed("v0 v300 v600", "v0 v300 v600");
  assert_placed("v0 v1 a0 a90 a180 v200", "v0 v1 a0 a90 a180 v200");
  /* At a join the old sound may come late, and the new sound may be due first. */
  assert_placed("v0 a0 v10 v900 a10 a900", "v0 a0 v10 v20 a10 a20");
  assert_placed("v50 a50 v60 a60 v3 a0 v13", "v0 a0 v10 a10 v20 a20 v33");
}

/* sfdec leaks the header of each buffer that it reads, so it gets a process with no leak check. */
static void test_sndfile_gives_each_sample_once(void) {
  if (!g_test_subprocess()) {
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return;
  }
  assert_runs(NULL, SOUND ",format=F32LE,channels=1 ! wavenc ! filesink location=sound");
  for (guint round = 0; round < 10; round++) {
    Count samples = {0};
    assert_runs(&samples,
                "filesrc location=sound ! mediadecodebin sndfile=true ! fakesink name=end");
    g_assert_cmpuint(samples.bytes, ==, 96000 * sizeof(gfloat));
  }
}

/* It takes libav's decoder away for good, so it comes last. */
static void test_a52dec_gets_no_fewer_channels(void) {
  g_autoptr(GstElementFactory) faulty = gst_element_factory_find("a52dec");
  if (!faulty) {
    g_test_skip("a52dec is not installed");
    return;
  }
  for (gint channels = 6; channels > 0; channels -= 5)
    assert_runs(NULL,
                SOUND " ! audioconvert ! audio/x-raw,channels=%d%s ! avenc_ac3 ! "
                      "filesink location=both.ac3 append=true",
                channels, channels > 1 ? ",channel-mask=(bitmask)0xc0f" : "");
  g_autoptr(GstElementFactory) better = gst_element_factory_find("avdec_ac3");
  gst_registry_remove_feature(gst_registry_get(), GST_PLUGIN_FEATURE(better));
  g_autofree gchar *error = run(NULL, "filesrc location=both.ac3 ! mediadecodebin ! fakesink");
  g_assert_nonnull(strstr(error, "from 6 channels to 1"));
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/decode/containers", test_containers);
  g_test_add_func("/decode/damaged-headers", test_damaged_headers);
  g_test_add_func("/decode/damaged-stamps", test_damaged_stamps);
  g_test_add_func("/decode/timeline", test_timeline);
  g_test_add_func("/decode/sndfile", test_sndfile_gives_each_sample_once);
  g_test_add_func("/decode/a52dec", test_a52dec_gets_no_fewer_channels);
  int status = rig_run_tests();
  if (g_test_subprocess())
    _exit(status);
  return status;
}
