#include "sinks/push/push_target.h"
#include "support/sink_rig.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

static void test_labels(void) {
  static const char *const CASES[][2] = {
      {"rtmp://me:p%40ss@example.test/live/key?token=1", "rtmp://example.test"},
      {"rtmp://me:p@ss@example.test/live/key", "rtmp://example.test"},
      {"rtmps://[::1]:443/a/b/key", "rtmps://[::1]:443"},
      {"srt://127.0.0.1:9000?streamid=#!::r=key,m=publish", "srt://127.0.0.1:9000"},
      {"srt://:9000", "srt://:9000"},
  };
  for (guint i = 0; i < G_N_ELEMENTS(CASES); i++) {
    g_autoptr(PushTarget) target = push_target_new(CASES[i][0], NULL);
    g_assert_cmpstr(target->label, ==, CASES[i][1]);
  }
}

static void test_rtmp_paths(void) {
  static const char *const CASES[][3] = {
      {"rtmp://h/live/key", "live", "key"},
      {"rtmp://u:p@h/a/b/key?z=1&a=x/y%2B", "a/b", "key?z=1&a=x/y%2B"},
      {"rtmp://h/live2?backup=1/key", "live2?backup=1", "key"},
  };
  for (guint i = 0; i < G_N_ELEMENTS(CASES); i++) {
    g_autoptr(PushTarget) target = push_target_new(CASES[i][0], NULL);
    g_autoptr(GstElement) pipeline = push_target_build(target, TRUE, TRUE, NULL);
    g_autofree gchar *application = NULL, *stream = NULL;
    gst_child_proxy_get(GST_CHILD_PROXY(pipeline), "sink::application", &application,
                        "sink::stream", &stream, NULL);
    g_assert_cmpstr(application, ==, CASES[i][1]);
    g_assert_cmpstr(stream, ==, CASES[i][2]);
  }
}

static void test_bad_addresses(void) {
  static const char *const CASES[][2] = {
      {"http://127.0.0.1/live/SECRET", "must look like"},
      {"rtmp://me:SECRET/live/key", "must look like"},
      {"rtmp://127.0.0.1/SECRET", "stream key"},
      {"rtmp://127.0.0.1:70000/live/SECRET", "port from 1 to 65535"},
      {"srt://127.0.0.1?streamid=SECRET", "port from 1 to 65535"},
      {"srt://127.0.0.1:9?passphrase=SECRET", "10 to 79"},
  };
  for (guint i = 0; i < G_N_ELEMENTS(CASES); i++) {
    g_autofree gchar *error =
        failure_of(parse(LIVE_VIDEO("ball") " ! retrysink uri=\"%s\"", CASES[i][0]));
    assert_contains(error, CASES[i][1]);
    g_assert_null(g_strrstr(error, "SECRET"));
  }
}

static gint next_delay(GstElement *pipeline, const char *reason) {
  g_autoptr(GstMessage) message = await_message(pipeline, GST_MESSAGE_ELEMENT);
  const GstStructure *news = gst_message_get_structure(message);
  g_assert_cmpstr(gst_structure_get_name(news), ==, "sink-disconnected");
  assert_contains(gst_structure_get_string(news, "reason"), reason);
  gint delay = 0;
  gst_structure_get_int(news, "retry-in", &delay);
  return delay;
}

static void test_backs_off(void) {
  gint port = 0;
  g_object_unref(listen_on_loopback(&port));
  GstElement *pipeline =
      parse(LIVE_VIDEO("ball") " ! retrysink uri=rtmp://127.0.0.1:%d/live/SECRET", port);
  play(pipeline);
  for (gint delay = 500; delay <= 2000; delay *= 2)
    g_assert_cmpint(next_delay(pipeline, "refused"), ==, delay);

  g_autofree gchar *graph =
      gst_debug_bin_to_dot_data(GST_BIN(pipeline), GST_DEBUG_GRAPH_SHOW_VERBOSE);
  assert_contains(graph, "RetrySink");
  g_assert_null(g_strrstr(graph, "SECRET"));
  gst_element_send_event(pipeline, gst_event_new_eos());
  gst_message_unref(await_message(pipeline, GST_MESSAGE_EOS));
  discard(pipeline);
}

/* Runs last. A cancelled rtmp2sink handshake can lose a 168-byte source inside GIO, so leaks are
 * counted before it and not at exit. */
static void test_mute_server(void) {
#ifdef __SANITIZE_ADDRESS__
  __lsan_do_leak_check();
#endif
  gint port = 0;
  g_autoptr(GSocket) server = listen_on_loopback(&port);
  GstElement *pipeline = parse(
      LIVE_VIDEO("ball") " ! retrysink timeout=300000000 uri=rtmp://127.0.0.1:%d/live/key", port);
  play(pipeline);
  g_assert_cmpint(next_delay(pipeline, "did not answer"), ==, 500);
  discard(pipeline);
}

int main(int argc, char **argv) {
  g_setenv("GIO_USE_PROXY_RESOLVER", "dummy", TRUE);
  test_init(&argc, &argv);
  g_test_add_func("/sinks/retry/labels-hold-no-secret", test_labels);
  g_test_add_func("/sinks/retry/rtmp-paths-go-as-written", test_rtmp_paths);
  g_test_add_func("/sinks/retry/bad-addresses-fail-at-once", test_bad_addresses);
  g_test_add_func("/sinks/retry/backs-off-and-still-ends", test_backs_off);
  g_test_add_func("/sinks/retry/gives-up-on-a-mute-server", test_mute_server);
  return g_test_run();
}
