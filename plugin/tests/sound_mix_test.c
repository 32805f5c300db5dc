#include "common/bytes.h"
#include "sinks/sound/file_format.h"
#include "sound/samples.h"
#include "sound/xing.h"
#include "support/init.h"

#include <gst/check/gstharness.h>
#include <math.h>
#include <string.h>

/* One sample is a millisecond. */
#define CAPS "audio/x-raw,format=" FLOATS ",layout=interleaved,channels=1,rate=1000"

static GstFlowReturn push(GstHarness *harness, gfloat value, gint start, gint count) {
  gfloat *values = g_new(gfloat, count);
  for (gint i = 0; i < count; i++)
    values[i] = value;
  GstBuffer *buffer = gst_buffer_new_wrapped(values, count * sizeof(gfloat));
  GST_BUFFER_PTS(buffer) = start * GST_MSECOND;
  GST_BUFFER_DURATION(buffer) = count * GST_MSECOND;
  return gst_harness_push(harness, buffer);
}

/* Ends the stream, and holds what came out to a list of "COUNTxPERCENT". */
static void assert_gave(GstHarness *harness, const gchar *expected) {
  gst_harness_push_event(harness, gst_event_new_eos());
  GString *list = g_string_new("");
  gint level = 0, run = 0;
  for (GstBuffer *buffer; (buffer = gst_harness_try_pull(harness)); gst_buffer_unref(buffer)) {
    gfloat value;
    for (gsize at = 0; gst_buffer_extract(buffer, at, &value, sizeof value); at += sizeof value) {
      if (run > 0 && lrintf(value * 100) != level) {
        g_string_append_printf(list, "%dx%d ", run, level);
        run = 0;
      }
      level = lrintf(value * 100);
      run++;
    }
  }
  g_string_append_printf(list, "%dx%d", run, level);
  g_assert_cmpstr(list->str, ==, expected);
  g_string_free(list, TRUE);
}

typedef struct {
  GstHarness *own, *added;
} Mixer;

static Mixer mixer(const gchar *flag) {
  g_autoptr(GstElement) element = gst_object_ref_sink(gst_element_factory_make("soundmix", NULL));
  g_object_set(element, flag, TRUE, "at", (guint64)(10 * GST_MSECOND), NULL);
  Mixer self = {.own = gst_harness_new_with_element(element, "sink", "src")};
  self.added = gst_harness_new_with_element(element, "added", NULL);
  gst_harness_set_src_caps_str(self.own, CAPS);
  gst_harness_set_src_caps_str(self.added, CAPS);
  return self;
}

static void mixer_free(Mixer self) {
  gst_harness_teardown(self.added);
  gst_harness_teardown(self.own);
}

static void test_gaps_and_overlaps_keep_their_time(void) {
  Mixer self = mixer("outlast");
  push(self.added, 0.01, 0, 590);
  gst_harness_push_event(self.added, gst_event_new_eos());
  push(self.own, 0.2, 20, 80);
  gst_harness_push_event(self.own, gst_event_new_gap(100 * GST_MSECOND, 200 * GST_MSECOND));
  push(self.own, 0.3, 200, 200);
  assert_gave(self.own, "10x0 10x1 80x21 200x1 100x31 200x1");
  mixer_free(self);
}

static void test_a_live_stream_outlives_a_stall(void) {
  Mixer self = mixer("live");
  push(self.added, 0.01, 0, 40);
  push(self.own, 0.2, 7000, 100);
  push(self.own, 0.2, 7100, 100);
  push(self.added, 0.02, 40, 500);
  push(self.own, 0.2, 7200, 100);
  assert_gave(self.own, "10x20 40x21 150x20 100x22");
  g_assert_cmpint(push(self.added, 0.02, 540, 10), ==, GST_FLOW_EOS);
  mixer_free(self);
}

static void test_a_fade_ends_on_the_last_sample(void) {
  GstHarness *harness = gst_harness_new_parse("soundfade in=2000000 out=4000000");
  gst_harness_set_src_caps_str(harness, CAPS);
  for (gint start = 0; start < 12; start += 3)
    push(harness, 1, start, 3);
  assert_gave(harness, "1x0 1x50 6x100 1x75 1x50 1x25 1x0");
  gst_harness_teardown(harness);
}

static void test_a_large_wav_becomes_rf64(void) {
  g_autoptr(GstCaps) caps = gst_caps_from_string("audio/x-raw,format=S24LE,channels=2,rate=48000");
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  const SoundTotals totals = {.bytes = G_GUINT64_CONSTANT(6000000000)};
  g_autoptr(GByteArray) first = WAV_FORMAT.header(NULL, fields, NULL);
  g_autoptr(GByteArray) last = WAV_FORMAT.header(NULL, fields, &totals);
  g_assert_cmpuint(first->len, ==, last->len);
  g_assert_cmpmem(last->data, 16, "RF64\xff\xff\xff\xffWAVEds64", 16);
  g_assert_cmpuint(read_le(last->data + 20, 8), ==, totals.bytes + last->len - 8);
  g_assert_cmpuint(read_le(last->data + 28, 8), ==, totals.bytes);
  g_assert_cmpuint(read_le(last->data + 36, 8), ==, 1000000000);
}

/* Every version, bit rate and count of channels, with more frames than there are marks for. */
static void test_an_mp3_header_reads_back(void) {
  for (guint bits = 0; bits < 4 * 16 * 2; bits++) {
    guint32 header = 0xffe30400 | (bits & 3) << 19 | (bits >> 2 & 15) << 12 | (bits >> 6) * 0xc0;
    Mp3Frame frame;
    if (!mp3_frame_read(header, &frame))
      continue;
    g_autofree gpointer state = g_malloc0(MP3_FORMAT.state_size);
    g_autofree guint8 *packet = g_malloc0(frame.size);
    GST_WRITE_UINT32_BE(packet, header);
    for (guint i = 0; i < 1100; i++)
      g_assert_true(MP3_FORMAT.add(state, packet, frame.size, i * frame.size));
    GstClockTime length =
        gst_util_uint64_scale(1100 * frame.samples - 1576, GST_SECOND, frame.rate);
    g_autoptr(GByteArray) made =
        MP3_FORMAT.header(state, NULL, &(SoundTotals){1100 * frame.size, length, 576});
    Xing xing;
    g_assert_true(xing_read(made->data, made->len, &frame, &xing));
    g_assert_cmpuint(made->len, ==, frame.size);
    g_assert_true(xing.frames == 1100 && xing.delay == 576 && xing.padding == 1000);
    g_assert_cmpint(ABS(made->data[frame.body + 16 + 50] - 128), <=, 2);
  }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/soundmix/gaps-and-overlaps", test_gaps_and_overlaps_keep_their_time);
  g_test_add_func("/soundmix/a-stall", test_a_live_stream_outlives_a_stall);
  g_test_add_func("/soundfade/ends-on-the-last-sample", test_a_fade_ends_on_the_last_sample);
  g_test_add_func("/soundfilemux/rf64", test_a_large_wav_becomes_rf64);
  g_test_add_func("/soundfilemux/mp3-header", test_an_mp3_header_reads_back);
  return g_test_run();
}
