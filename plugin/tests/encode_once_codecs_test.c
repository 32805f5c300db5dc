/* stillgate and stillrepeat around real encoders, with ffmpeg as the judge of what comes out. */
#include "common/crossfade.h"
#include "common/release.h"
#include "support/still_rig.h"

#include <glib/gstdio.h>
#include <string.h>

#define X264 "x264enc speed-preset=veryfast pass=quant quantizer=16 threads=2 "
#define X264_AT_ONCE X264 "tune=zerolatency "
#define X265 "x265enc speed-preset=ultrafast qp=16 option-string=log-level=none:pools=1 "
#define VPX "deadline=1 cpu-used=8 min-quantizer=4 max-quantizer=4 "

typedef struct {
  const char *name, *encoder;
  guint most_encoded; /* of the 600 frames of one still */
} Case;

static const Case cases[] = {
    {"x264", X264_AT_ONCE "! h264parse", 1},
    {"x264-cavlc", X264_AT_ONCE "cabac=false aud=false ! h264parse", 1},
    {"x264-matrices", X264_AT_ONCE "option-string=cqm=jvt:no-deblock=1 ! h264parse", 1},
    {"x264-byte-stream", X264_AT_ONCE "! video/x-h264,stream-format=byte-stream", 1},
    {"x264-b-frames", X264 "bframes=3 b-adapt=false ! h264parse", 30},
    {"x264-other-thread", "queue max-size-buffers=2 ! " X264 "! queue max-size-buffers=2", 40},
    {"x264-intra", X264_AT_ONCE "key-int-max=1 ! h264parse", 60},
    {"x264-timing", X264_AT_ONCE "option-string=pic-struct=1 ! h264parse", 60},
    {"x264-fields", X264_AT_ONCE "option-string=fake-interlaced=1 ! h264parse", 60},
    {"x264-timing-delay", X264 "option-string=pic-struct=1:bframes=0 ! h264parse", 80},
    {"x264-reordered", X264 "bframes=2 b-adapt=false option-string=pic-struct=1 ! h264parse", 600},
    {"openh264", "openh264enc qp-min=16 qp-max=16 ! h264parse", 1},
    {"x265", X265 "tune=zerolatency ! h265parse", 60},
    {"x265-reordered", X265 "! h265parse", 600},
    {"vp8", "vp8enc " VPX, 60},
    {"vp8-delay", "vp8enc " VPX "deadline=20000 lag-in-frames=5", 70},
    {"vp9", "vp9enc " VPX "lag-in-frames=0", 1},
    {"vp9-delay", "vp9enc " VPX "lag-in-frames=10", 20},
    {"jpeg", "jpegenc", 60},
    {"unknown-codec", "av1enc cpu-used=5 usage-profile=realtime ! av1parse", 600},
};

static char *folder, *file;

static GstElement *start_with(const char *encoder, const char *properties) {
  const char *parser = strstr(encoder, "byte-stream") ? "h264parse !" : "";
  GstElement *pipeline =
      pipeline_new(PICTURES "! stillgate name=gate ! %s ! stillrepeat name=repeat %s ! %s "
                            "matroskamux ! filesink location=%s",
                   encoder, properties, parser, file);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  return pipeline;
}

static GstElement *start(const char *encoder) {
  return start_with(encoder, "");
}

static void run_ffmpeg(const char *before, const char *after, char **log) {
  g_autofree char *command = g_strdup_printf("ffmpeg -nostdin -y %s -i %s %s", before, file, after);
  int status;
  g_assert_true(g_spawn_command_line_sync(command, NULL, log, &status, NULL));
  g_assert_cmpint(status, ==, 0);
}

/* `corners` are the shades of the top left. */
static void assert_decodes_with(const GByteArray *shades, const GByteArray *corners, int levels) {
  g_autofree char *raw = g_build_filename(folder, "raw.yuv", NULL);
  g_autofree char *output = g_strconcat("-vf settb=1/30,setpts=N -r 30 -f rawvideo ", raw, NULL);
  g_autofree char *log = NULL, *pixels = NULL;
  run_ffmpeg("-v error -xerror -err_detect explode", output, &log);
  g_assert_cmpstr(log, ==, "");
  gsize size, frame_size = WIDTH * HEIGHT * 3 / 2;
  g_assert_true(g_file_get_contents(raw, &pixels, &size, NULL));
  g_unlink(raw);
  g_assert_cmpuint(size / frame_size, ==, shades->len);
  for (guint i = 0; i < shades->len; i++) {
    const guint8 *luma = (guint8 *)pixels + i * frame_size;
    g_assert_cmpint(abs(luma[0] - corners->data[i]), <=, levels);
    g_assert_cmpint(abs(luma[WIDTH * HEIGHT - 1] - shades->data[i]), <=, levels);
  }
}

static void assert_decodes_to(const GByteArray *shades) {
  assert_decodes_with(shades, shades, 4);
}

static int by_pts(gconstpointer a, gconstpointer b) {
  return ((Seen *)a)->pts < ((Seen *)b)->pts ? -1 : 1;
}

static void assert_constant_rate(Tap *out) {
  for (guint i = 0; i < out->seen->len; i++) {
    if (!GST_CLOCK_TIME_IS_VALID(SEEN(out, i)->dts))
      continue;
    g_assert_cmpuint(SEEN(out, i)->dts, <=, SEEN(out, i)->pts);
    if (i > 0)
      g_assert_cmpuint(SEEN(out, i)->dts, >, SEEN(out, i - 1)->dts);
  }
  g_array_sort(out->seen, by_pts);
  for (guint i = 0, last_keyframe = 0; i < out->seen->len; i++) {
    /* The frames of a written fade share its time evenly, which rounds differently. */
    g_assert_cmpint(ABS(GST_CLOCK_DIFF(SEEN(out, 0)->pts + frame_time(i), SEEN(out, i)->pts)), <=,
                    1);
    g_assert_cmpint(ABS(GST_CLOCK_DIFF(frame_time(1), SEEN(out, i)->duration)), <=, 1);
    if (SEEN(out, i)->keyframe)
      last_keyframe = i;
    g_assert_cmpuint(i - last_keyframe, <, 60);
  }
}

static void add_frames(GstElement *pipeline, GByteArray *shades, guint8 shade, guint count) {
  push_picture(pipeline, shade, shades->len, count);
  while (count-- > 0)
    g_byte_array_append(shades, &shade, 1);
}

static void test_one_still(gconstpointer data) {
  const Case *c = data;
  GstElement *pipeline = start(c->encoder);
  Tap *encoded = tap_new(pipeline, "gate", "src"), *out = tap_new(pipeline, "repeat", "src");
  g_autoptr(GByteArray) shades = g_byte_array_new();
  for (int i = 0; i < 4; i++)
    add_frames(pipeline, shades, 90, 150);
  push_end(pipeline);
  pipeline_finish(pipeline);
  g_assert_cmpint(encoded->count, <=, c->most_encoded);
  assert_constant_rate(out);
  pipeline_free(pipeline);
  assert_decodes_to(shades);
}

/* Held and single frames, of pictures that change or come again, in lengths around the seams. */
static void test_any_input(gconstpointer data) {
  static const guint lengths[] = {1, 1, 1, 1, 2, 3, 4, 17, 59, 60, 61, 121, 200};
  const Case *c = data;
  g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(c->name));
  GstElement *pipeline = start(c->encoder);
  Tap *out = tap_new(pipeline, "repeat", "src");
  g_autoptr(GByteArray) shades = g_byte_array_new();
  for (int run = 0; run < 40; run++) {
    guint8 shade = 40 + 30 * g_rand_int_range(random, 0, 6);
    guint length = lengths[g_rand_int_range(random, 0, G_N_ELEMENTS(lengths))];
    guint hold = g_rand_int_range(random, 0, 3) ? length : 1;
    for (guint done = 0; done < length; done += hold)
      add_frames(pipeline, shades, shade, hold);
  }
  push_end(pipeline);
  pipeline_finish(pipeline);
  assert_constant_rate(out);
  pipeline_free(pipeline);
  assert_decodes_to(shades);
}

/* A flat picture with a caption in its corner, and the frames that have been made of such. */
typedef struct {
  GstElement *pipeline;
  GByteArray *shades, *corners;
  guint8 shade, corner;
} Show;

static void show_frames(Show *show, guint8 shade, guint8 corner, guint count, guint flags) {
  g_autoptr(GstBuffer) buffer = flat_picture(shade, show->shades->len, count);
  for (int y = 0; y < 16; y++)
    gst_buffer_memset(buffer, y * WIDTH, corner, 32);
  GST_BUFFER_FLAG_SET(buffer, flags);
  push_buffer(show->pipeline, buffer);
  for (; count > 0; count--) {
    g_byte_array_append(show->shades, &shade, 1);
    g_byte_array_append(show->corners, &corner, 1);
  }
}

/* From frame `caption` of the fade on, the corner is white. */
static void show_next(Show *show, guint8 shade, guint8 corner, guint fade, guint caption,
                      guint count) {
  for (guint i = 1; i <= fade; i++) {
    guint rest = fade + 1 - i;
    show_frames(show, (show->shade * rest + shade * i) / (fade + 1),
                i > caption ? 235 : (show->corner * rest + corner * i) / (fade + 1), 1,
                FRAME_FLAG_FADING);
  }
  show_frames(show, show->shade = shade, show->corner = corner, count, 0);
}

static Show show_start(const char *encoder) {
  return (Show){start_with(encoder, "patches=true fades=true"), g_byte_array_new(),
                g_byte_array_new(), 16, 16};
}

static void show_check(Show *show) {
  pipeline_free(show->pipeline);
  assert_decodes_with(show->shades, show->corners, 6);
  g_byte_array_unref(show->shades);
  g_byte_array_unref(show->corners);
}

/* Cuts, captions and fades in any order, with captions that come in the middle of a fade. */
static void test_any_show(gconstpointer data) {
  static const guint lengths[] = {1, 1, 2, 3, 4, 17, 59, 60, 130}, fades[] = {0, 0, 0, 1, 2, 9, 70};
  const Case *c = data;
  g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(c->name));
  Show show = show_start(c->encoder);
  Tap *out = tap_new(show.pipeline, "repeat", "src");
  for (int run = 0; run < 30; run++) {
    guint8 shade = g_rand_boolean(random) ? show.shade : 40 + 30 * g_rand_int_range(random, 0, 6);
    guint8 corner = 40 + 30 * g_rand_int_range(random, 0, 6);
    guint fade = fades[g_rand_int_range(random, 0, G_N_ELEMENTS(fades))];
    guint caption = g_rand_int_range(random, 0, 2 * fade + 1);
    show_next(&show, shade, corner, fade, caption,
              lengths[g_rand_int_range(random, 0, G_N_ELEMENTS(lengths))]);
  }
  push_end(show.pipeline);
  pipeline_finish(show.pipeline);
  assert_constant_rate(out);
  show_check(&show);
}

static void test_a_caption_costs_one_frame(gconstpointer encoder) {
  Show show = show_start(encoder);
  Tap *encoded = tap_new(show.pipeline, "gate", "src");
  Tap *out = tap_new(show.pipeline, "repeat", "src");
  for (int i = 0; i < 10; i++)
    show_next(&show, 90, 40 + 15 * i, 0, 0, 25);
  push_end(show.pipeline);
  pipeline_finish(show.pipeline);
  /* One for each caption, and one for each later keyframe, since that picture has none yet. */
  g_assert_cmpint(encoded->count, ==, 10 + 4);
  for (guint i = 0; i < 250; i++)
    g_assert_cmpint(SEEN(out, i)->keyframe, ==, i % 60 == 0);
  show_check(&show);
}

static void test_single_frames_become_free(void) {
  GstElement *pipeline = start(X264_AT_ONCE "! h264parse");
  Tap *encoded = tap_new(pipeline, "gate", "src"), *out = tap_new(pipeline, "repeat", "src");
  for (guint i = 0; i < 600; i++)
    push_picture(pipeline, 90, i, 1);
  push_end(pipeline);
  pipeline_finish(pipeline);
  g_assert_cmpint(encoded->count, ==, 61);
  g_assert_cmpint(out->count, ==, 600);
  pipeline_free(pipeline);
}

static void test_doubled_frames_cost_no_keyframes(void) {
  GstElement *pipeline = start(X264_AT_ONCE "option-string=scenecut=0 ! h264parse");
  Tap *out = tap_new(pipeline, "repeat", "src");
  for (guint i = 0; i < 200; i++)
    push_picture(pipeline, 40 + (i + 1) / 2, i, 1);
  push_end(pipeline);
  pipeline_finish(pipeline);
  g_assert_cmpint(out->count, ==, 200);
  for (guint i = 0; i < 200; i++)
    g_assert_cmpint(SEEN(out, i)->keyframe, ==, i % 60 == 0);
  pipeline_free(pipeline);
}

static void test_neighbouring_idrs_differ(gconstpointer encoder) {
  GstElement *pipeline = start(encoder);
  g_object_set(element_of(pipeline, "gate"), "keyframe-interval", frame_time(1), NULL);
  g_autoptr(GByteArray) shades = g_byte_array_new();
  for (guint i = 0; i < 20; i++)
    add_frames(pipeline, shades, 40 + 9 * i, 3 + i % 2);
  push_end(pipeline);
  pipeline_finish(pipeline);
  pipeline_free(pipeline);
  assert_decodes_to(shades);

  g_autofree char *log = NULL;
  run_ffmpeg("-nostats", "-c copy -bsf:v trace_headers -f null -", &log);
  g_auto(GStrv) packets = g_strsplit(log, "Packet: ", -1);
  g_assert_cmpuint(g_strv_length(packets), ==, shades->len + 1);
  for (int i = 1, previous = -1; packets[i]; i++) {
    int id = atoi(strchr(strstr(packets[i], "idr_pic_id"), '=') + 1);
    g_assert_cmpint(id, !=, previous);
    previous = id;
  }
}

static GstPadProbeReturn drop_requests(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                       G_GNUC_UNUSED gpointer data) {
  return gst_video_event_is_force_key_unit(info->data) ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static GstElement *start_deaf_encoder(gboolean live) {
  GstElement *pipeline = start(X264_AT_ONCE "key-int-max=6 option-string=scenecut=0 ! h264parse");
  gst_element_set_state(pipeline, GST_STATE_READY);
  g_object_set(element_of(pipeline, "in"), "is-live", live, NULL);
  gst_pad_add_probe(pad_of(pipeline, "gate", "src"), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                    drop_requests, NULL, NULL);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  push_picture(pipeline, 60, 0, 10);
  push_picture(pipeline, 180, 10, 10);
  push_end(pipeline);
  return pipeline;
}

static void test_ignored_request_fails_a_file(void) {
  GstElement *pipeline = start_deaf_encoder(FALSE);
  g_autofree char *error = pipeline_outcome(pipeline);
  g_assert_nonnull(strstr(error, "ignored a request for a keyframe"));
  pipeline_free(pipeline);
}

static void test_ignored_request_delays_a_live_change(void) {
  GstElement *pipeline = start_deaf_encoder(TRUE);
  pipeline_finish(pipeline);
  pipeline_free(pipeline);
  g_autoptr(GByteArray) shades = g_byte_array_set_size(g_byte_array_new(), 20);
  memset(shades->data, 60, 15);
  memset(shades->data + 15, 180, 5);
  assert_decodes_to(shades);
}

/* Drops the second request, which is the one for the first change of picture. */
static GstPadProbeReturn drop_second_request(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                             gpointer count) {
  return gst_video_event_is_force_key_unit(info->data) && ++*(int *)count == 2 ? GST_PAD_PROBE_DROP
                                                                               : GST_PAD_PROBE_OK;
}

/* Flags the first packet after that request as a keyframe, as a parser does for an I picture. */
static GstPadProbeReturn flag_answer(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                     gpointer count) {
  if (*(int *)count != 2)
    return GST_PAD_PROBE_OK;
  ++*(int *)count;
  g_assert_true(GST_BUFFER_FLAG_IS_SET(info->data, GST_BUFFER_FLAG_DELTA_UNIT));
  info->data = gst_buffer_make_writable(info->data);
  GST_BUFFER_FLAG_UNSET(info->data, GST_BUFFER_FLAG_DELTA_UNIT);
  return GST_PAD_PROBE_OK;
}

/* Shows three pictures, of which the first is long enough to be written. */
static GstElement *start_three_pictures(const char *encoder, gboolean live, gboolean false_answer) {
  static int requests;
  requests = 0;
  GstElement *pipeline = start(encoder);
  gst_element_set_state(pipeline, GST_STATE_READY);
  g_object_set(element_of(pipeline, "in"), "is-live", live, NULL);
  g_object_set(element_of(pipeline, "gate"), "keyframe-interval", frame_time(6), NULL);
  if (false_answer) {
    gst_pad_add_probe(pad_of(pipeline, "gate", "src"), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                      drop_second_request, &requests, NULL);
    gst_pad_add_probe(pad_of(pipeline, "repeat", "sink"), GST_PAD_PROBE_TYPE_BUFFER, flag_answer,
                      &requests, NULL);
  }
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  push_picture(pipeline, 60, 0, 9);
  push_picture(pipeline, 120, 9, 3);
  push_picture(pipeline, 180, 12, 3);
  push_end(pipeline);
  return pipeline;
}

static void assert_three_pictures(GstElement *pipeline, guint8 second) {
  pipeline_finish(pipeline);
  pipeline_free(pipeline);
  g_autoptr(GByteArray) shades = g_byte_array_set_size(g_byte_array_new(), 15);
  memset(shades->data, 60, 9);
  memset(shades->data + 9, second, 3);
  memset(shades->data + 12, 180, 3);
  assert_decodes_to(shades);
}

static void test_false_keyframe_is_no_answer(gconstpointer encoder) {
  GstElement *pipeline = start_three_pictures(encoder, FALSE, TRUE);
  g_autofree char *error = pipeline_outcome(pipeline);
  g_assert_true(error && strstr(error, "ignored a request for a keyframe"));
  pipeline_free(pipeline);
  assert_three_pictures(start_three_pictures(encoder, TRUE, TRUE), 60);
}

/* With open groups, x265 answers a request with a CRA picture. */
static void test_open_group_resumes_at_a_broken_link(void) {
  const char *encoder = X265 "tune=zerolatency ! h265parse";
  assert_three_pictures(start_three_pictures(encoder, FALSE, FALSE), 120);
  g_autofree char *log = NULL;
  run_ffmpeg("", "-c copy -bsf:v trace_headers -f null -", &log);
  g_auto(GStrv) packets = g_strsplit(log, "Packet:", -1);
  g_assert_true(g_regex_match_simple("nal_unit_type +[01]+ = (16|19|20)$", packets[10],
                                     G_REGEX_MULTILINE, 0));
}

/* Debian 11 has no OpenH264. Its x265enc mistimes B-frames, for which the compiler does not ask,
 * and its av1enc has no quick mode. */
static gboolean can_run(const char *name) {
  if (g_str_equal(name, "openh264"))
    return gst_registry_check_feature_version(gst_registry_get(), "openh264enc", 1, 0, 0);
  if (g_str_equal(name, "x265-reordered"))
    return !release_is_before(20);
  return !g_str_equal(name, "unknown-codec") || !release_is_before(22);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  folder = g_dir_make_tmp("still-XXXXXX", NULL);
  file = g_build_filename(folder, "out.mkv", NULL);
  for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
    if (!can_run(cases[i].name))
      continue;
    g_autofree char *one = g_strconcat("/encode_once/one-still/", cases[i].name, NULL);
    g_autofree char *any = g_strconcat("/encode_once/any-input/", cases[i].name, NULL);
    g_test_add_data_func(one, &cases[i], test_one_still);
    g_test_add_data_func(any, &cases[i], test_any_input);
    g_autofree char *show = g_strconcat("/encode_once/any-show/", cases[i].name, NULL);
    if (!g_str_equal(cases[i].name, "unknown-codec"))
      g_test_add_data_func(show, &cases[i], test_any_show);
  }
  g_test_add_data_func("/encode_once/caption/x264",
                       X264_AT_ONCE "option-string=scenecut=0 ! h264parse",
                       test_a_caption_costs_one_frame);
  if (can_run("openh264"))
    g_test_add_data_func("/encode_once/caption/openh264",
                         "openh264enc qp-min=16 qp-max=16 ! h264parse",
                         test_a_caption_costs_one_frame);
  g_test_add_func("/encode_once/single-frames-become-free", test_single_frames_become_free);
  g_test_add_func("/encode_once/doubled-frames-cost-no-keyframes",
                  test_doubled_frames_cost_no_keyframes);
  g_test_add_data_func("/encode_once/idrs-differ/cabac", X264_AT_ONCE "! h264parse",
                       test_neighbouring_idrs_differ);
  if (can_run("openh264"))
    g_test_add_data_func("/encode_once/idrs-differ/cavlc",
                         "openh264enc qp-min=16 qp-max=16 ! video/x-h264,stream-format=byte-stream",
                         test_neighbouring_idrs_differ);
  g_test_add_func("/encode_once/ignored-request/file", test_ignored_request_fails_a_file);
  g_test_add_func("/encode_once/ignored-request/live", test_ignored_request_delays_a_live_change);
  g_test_add_data_func("/encode_once/false-keyframe/h264",
                       X264_AT_ONCE "option-string=scenecut=0 ! h264parse",
                       test_false_keyframe_is_no_answer);
  g_test_add_data_func("/encode_once/false-keyframe/h265", X265 "tune=zerolatency ! h265parse",
                       test_false_keyframe_is_no_answer);
  g_test_add_func("/encode_once/open-group", test_open_group_resumes_at_a_broken_link);
  int result = g_test_run();
  g_unlink(file);
  g_rmdir(folder);
  return result;
}
