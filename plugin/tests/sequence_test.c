/* sequencesrc's counts and its threads, which the sanitizers watch here. */
#include "common/launch.h"
#include "common/media_kind.h"
#include "support/image_rig.h"
#include "support/init.h"

#define PICTURE "videotestsrc num-buffers=%u ! video/x-raw,width=%u,height=18,framerate=%u/1 "
#define SOUND "audiotestsrc num-buffers=%u samplesperbuffer=4410 ! audio/x-raw,rate=44100 "
#define SOUND_END "! audioconvert ! audioresample "

typedef struct {
  GstClockTime end;
  gboolean broken;
} Track;

static GstPadProbeReturn follow(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Track *track = data;
  track->broken |= GST_BUFFER_PTS(info->data) != track->end;
  track->end += GST_BUFFER_DURATION(info->data);
  return GST_PAD_PROBE_OK;
}

static GstElement *build(const gchar *parts, const gchar *settings, Track tracks[MEDIA_KINDS]) {
  g_autofree gchar *line = g_strdup_printf(
      "sequencesrc name=s fps=10/1 %s s.video ! queue ! fakesink s.audio ! queue ! fakesink",
      settings);
  GstElement *pipeline = gst_object_ref_sink(gst_parse_launch(line, NULL));
  g_autoptr(GstElement) sequence = gst_bin_get_by_name(GST_BIN(pipeline), "s");
  g_object_set(sequence, "parts", parts, NULL);
  for (MediaKind kind = 0; tracks && kind < MEDIA_KINDS; kind++) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(sequence, media_kind_name(kind));
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, follow, &tracks[kind], NULL);
  }
  return pipeline;
}

static GstMessageType finish(GstElement *pipeline) {
  g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), RIG_TIMEOUT,
                                                             GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_assert_nonnull(message);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE(message);
}

/* Parts with picture, sound or both, each of `tenths` of a second or more. Adds up their tenths. */
static gchar *random_parts(GRand *dice, guint count, guint tenths, guint *total) {
  GString *parts = g_string_new(NULL);
  for (guint i = 0; i < count; i++) {
    guint length = tenths + g_rand_int_range(dice, 0, 12), kinds = g_rand_int_range(dice, 1, 4);
    guint speed = g_rand_int_range(dice, 1, 4);
    g_string_append(parts, i > 0 ? " | " : "");
    if (kinds & 1)
      g_string_append_printf(parts, PICTURE "! videoconvert ", length * speed,
                             g_rand_int_range(dice, 9, 50), 10 * speed);
    if (kinds & 2)
      g_string_append_printf(parts, SOUND SOUND_END,
                             kinds & 1 ? (guint)g_rand_int_range(dice, 1, length + 1) : length);
    *total += length;
  }
  return g_string_free(parts, FALSE);
}

static void test_tracks_are_unbroken_and_end_together(void) {
  g_autoptr(GRand) dice = g_rand_new_with_seed(13);
  for (guint round = 0; round < 12; round++) {
    guint count = g_rand_int_range(dice, 1, 6), fade = g_rand_int_range(dice, 0, 4), tenths = 0;
    g_autofree gchar *parts = random_parts(dice, count, 2 * fade + 1, &tenths);
    g_autofree gchar *settings = g_strdup_printf("crossfade=%u00000000 fit=%u", fade, round % 3);
    Track tracks[MEDIA_KINDS] = {0};
    g_autoptr(GstElement) pipeline = build(parts, settings, tracks);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    g_assert_cmpint(finish(pipeline), ==, GST_MESSAGE_EOS);
    for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++) {
      g_assert_false(tracks[kind].broken);
      g_assert_cmpuint(tracks[kind].end, ==, (tenths - fade * (count - 1)) * GST_SECOND / 10);
    }
  }
}

static void test_a_loop_stops_at_any_moment(void) {
  g_autoptr(GRand) dice = g_rand_new_with_seed(14);
  for (guint round = 0; round < 24; round++) {
    guint tenths = 0;
    g_autofree gchar *parts = random_parts(dice, 3, 5, &tenths);
    g_autoptr(GstElement) pipeline =
        build(parts, round % 2 ? "loop=true crossfade=200000000" : "loop=true is-live=true", NULL);
    for (guint turn = 0; turn < 3; turn++) {
      gst_element_set_state(pipeline,
                            g_rand_int_range(dice, GST_STATE_READY, GST_STATE_PLAYING + 1));
      g_usleep(g_rand_int_range(dice, 0, 15000));
    }
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    gst_element_get_state(pipeline, NULL, NULL, RIG_TIMEOUT);
    gst_element_send_event(pipeline, gst_event_new_eos());
    g_assert_cmpint(finish(pipeline), ==, GST_MESSAGE_EOS);
  }
}

static void test_parts_that_cannot_play_are_errors(void) {
  const gchar *cases[] = {"", "nosuchelement", "videotestsrc ! fakesink",
                          "videotestsrc num-buffers=0 | videotestsrc num-buffers=0"};
  for (guint i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
    g_autoptr(GstElement) pipeline = build(cases[i / 2], i % 2 ? "loop=1 is-live=1" : "", NULL);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    g_assert_cmpint(finish(pipeline), ==, GST_MESSAGE_ERROR);
  }
}

static void test_a_bar_in_quotes_parts_nothing(void) {
  g_auto(GStrv) parts = launch_split("a b=\" | \\\" | \" | c\\ | d|e | f");
  g_autofree gchar *joined = g_strjoinv("\n", parts);
  g_assert_cmpstr(joined, ==, "a b=\" | \\\" | \"\nc\\ | d|e\nf");
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sequence/unbroken", test_tracks_are_unbroken_and_end_together);
  g_test_add_func("/sequence/stops", test_a_loop_stops_at_any_moment);
  g_test_add_func("/sequence/errors", test_parts_that_cannot_play_are_errors);
  g_test_add_func("/sequence/descriptions", test_a_bar_in_quotes_parts_nothing);
  return g_test_run();
}
