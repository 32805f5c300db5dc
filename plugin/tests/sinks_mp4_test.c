#include "common/release.h"
#include "sinks/mp4/mp4_box.h"
#include "sinks/mp4/mp4_recording.h"
#include "support/sink_rig.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>

#define VIDEO                                                                                      \
  "videotestsrc num-buffers=90 pattern=ball ! video/x-raw,format=I420,width=64,height=48"          \
  " ! x264enc threads=1 key-int-max=30 option-string=scenecut=0 "
#define AUDIO "audiotestsrc num-buffers=80 timestamp-offset=700000000 ! avenc_aac ! aacparse"
#define QUEUE " ! queue max-size-time=0 ! "

static void run(GstElement *pipeline) {
  play(pipeline);
  gst_message_unref(await_message(pipeline, GST_MESSAGE_EOS));
  discard(pipeline);
}

/* What ffprobe prints, or NULL if it rejects the file. */
static gchar *probe(const char *file, const char *options) {
  g_autofree gchar *command = g_strdup_printf("ffprobe -v error -of csv=p=0 %s %s", options, file);
  g_autofree gchar *out = NULL, *complaints = NULL;
  gint status;
  g_assert_true(g_spawn_command_line_sync(command, &out, &complaints, &status, NULL));
  return status == 0 && !*complaints ? g_steal_pointer(&out) : NULL;
}

static guint frames_in(const char *file) {
  g_autofree gchar *count =
      probe(file, "-select_streams v -count_frames -show_entries stream=nb_read_frames");
  g_assert_nonnull(count);
  return g_ascii_strtoull(count, NULL, 10);
}

static void assert_same(const char *options) {
  g_autofree gchar *ours = probe("ours", options), *stock = probe("stock", options);
  g_assert_cmpuint(strlen(stock), >, 0);
  g_assert_cmpstr(ours, ==, stock);
}

static gdouble start_of(const char *file, const char *options) {
  g_autofree gchar *all = g_strconcat("-show_entries stream=start_time ", options, NULL);
  g_autofree gchar *text = probe(file, all);
  return g_ascii_strtod(text, NULL);
}

/* `data` is the muxer and the encoder's options. */
static void test_matches_stock_muxer(gconstpointer data) {
  const char *const *variant = data;
  /* One encoder feeds both muxers, since two runs of x264 need not give the same bytes. */
  run(parse("%s name=ours fragment-duration=500 ! mp4recordsink location=ours"
            " %s name=stock ! filesink location=stock " VIDEO "%s ! h264parse ! tee name=v " AUDIO
            " ! tee name=a v." QUEUE "ours. v." QUEUE "stock. a." QUEUE "ours. a." QUEUE "stock.",
            variant[0], variant[0], variant[1]));

  assert_same("-show_entries stream=codec_name,nb_frames");
  assert_same("-select_streams v -show_data_hash md5 -show_entries packet=flags,data_hash");
  assert_same("-select_streams a -show_data_hash md5 -show_entries packet=data_hash");
  assert_same("-select_streams v -show_entries packet=pts_time");
  assert_same("-select_streams v -read_intervals 2.5%+#1 -show_entries packet=pts_time,flags");
  gdouble late = start_of("ours", "-select_streams a") - start_of("ours", "-select_streams v");
  g_assert_cmpfloat(ABS(late - 0.7), <, 0.03);
  g_unlink("ours");
  g_unlink("stock");
}

static GBytes *fragmented_stream(void) {
  run(parse(VIDEO "bframes=0 ! h264parse ! mp4mux fragment-duration=500 streamable=true"
                  " ! filesink location=stream"));
  gchar *data;
  gsize size;
  g_assert_true(g_file_get_contents("stream", &data, &size, NULL));
  g_unlink("stream");
  return g_bytes_new_take(data, size);
}

/* Records `stream` in pieces of `step` bytes to a disk with room for `room`. */
static GError *record(GBytes *stream, gsize step, rlim_t room) {
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){MIN(room, before.rlim_max), before.rlim_max});
  GError *error = NULL;
  gsize size;
  const guint8 *data = g_bytes_get_data(stream, &size);
  Mp4Recording *recording = mp4_recording_open(NULL, "cut", &error);
  for (gsize at = 0; at < size && !error; at += step)
    mp4_recording_write(recording, data + at, MIN(step, size - at), GST_CLOCK_TIME_NONE, &error);
  if (!error)
    mp4_recording_finish(recording, &error);
  mp4_recording_free(recording);
  setrlimit(RLIMIT_FSIZE, &before);
  return error;
}

static void test_full_disk(void) {
  g_autoptr(GBytes) stream = fragmented_stream();
  gsize size;
  const guint8 *data = g_bytes_get_data(stream, &size);
  guint whole = 0;
  GstByteReader boxes = {.data = data, .size = size};
  for (Mp4Box box; mp4_box_next(&boxes, &box);) {
    if (!mp4_box_is(&box, "moof") || whole++ == 0)
      continue;
    /* Inside the moof, which is where a cut makes ffmpeg reject a file. */
    g_autoptr(GError) error = record(stream, 7, box.start - data + 70);
    g_assert_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT);
    g_assert_cmpuint(frames_in("cut"), ==, 15 * (whole - 1));
    g_unlink("cut");
  }
  g_assert_cmpuint(whole, ==, 6);

  g_autoptr(GError) no_room_for_index = record(stream, size, size + 100);
  assert_contains(no_room_for_index->message, "can be played");
  g_assert_cmpuint(frames_in("cut"), ==, 90);
  g_unlink("cut");
}

/* The sanitizers are the judge here; any error is a fair answer to a damaged stream. */
static void test_damaged_stream(void) {
  g_autoptr(GBytes) stream = fragmented_stream();
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  guint refused = 0;
  for (guint round = 0; round < 100; round++) {
    GByteArray *copy = g_bytes_unref_to_array(g_bytes_ref(stream));
    for (guint i = 0; i < 20; i++)
      copy->data[g_rand_int_range(random, 0, 1300)] = g_rand_int(random);
    g_autoptr(GBytes) damaged = g_byte_array_free_to_bytes(copy);
    g_autoptr(GError) error = record(damaged, 1000, RLIM_INFINITY);
    refused += g_error_matches(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT);
    g_unlink("cut");
  }
  g_assert_cmpuint(refused, >, 0);
}

static void test_refusals(void) {
  g_assert_true(g_file_set_contents("earlier", "precious", -1, NULL));
  g_autofree gchar *exists =
      failure_of(parse(VIDEO "! mp4mux fragment-duration=500 ! mp4recordsink location=earlier"));
  assert_contains(exists, "it exists");
  g_autofree gchar *kept = NULL;
  g_assert_true(g_file_get_contents("earlier", &kept, NULL, NULL));
  g_assert_cmpstr(kept, ==, "precious");
  g_unlink("earlier");

  g_autofree gchar *plain = failure_of(parse(VIDEO "! mp4mux ! mp4recordsink location=plain"));
  /* Before 1.20 the muxer refuses first. */
  assert_contains(plain, release_is_before(20) ? "not seekable" : "fragment-duration");
  g_unlink("plain");
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  signal(SIGXFSZ, SIG_IGN);
  g_autofree gchar *home = g_get_current_dir(), *folder = g_dir_make_tmp("serve-XXXXXX", NULL);
  g_assert_cmpint(g_chdir(folder), ==, 0);
  g_test_add_data_func("/sinks/mp4/matches-mp4mux", (const char *[]){"mp4mux", "bframes=0"},
                       test_matches_stock_muxer);
  g_test_add_data_func("/sinks/mp4/matches-qtmux-with-b-frames",
                       (const char *[]){"qtmux", "bframes=2 b-adapt=false"},
                       test_matches_stock_muxer);
  g_test_add_func("/sinks/mp4/a-full-disk-leaves-whole-fragments", test_full_disk);
  g_test_add_func("/sinks/mp4/a-damaged-stream-is-survived", test_damaged_stream);
  g_test_add_func("/sinks/mp4/refuses-an-earlier-recording-and-plain-mp4", test_refusals);
  int status = g_test_run();
  g_chdir(home);
  g_rmdir(folder);
  return status;
}
