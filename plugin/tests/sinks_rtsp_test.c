#include "sinks/rtsp/rtsp_library.h"
#include "support/sink_rig.h"

#include <string.h>

#define SERVER " ! rtspserversink name=server port=0"

static gint port_of(GstElement *pipeline) {
  g_autoptr(GstElement) server = gst_bin_get_by_name(GST_BIN(pipeline), "server");
  gint port;
  g_object_get(server, "port", &port, NULL);
  return port;
}

static GSocket *dial(gint port) {
  GSocket *socket = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  g_autoptr(GSocketAddress) address = g_inet_socket_address_new_from_string("127.0.0.1", port);
  g_socket_set_timeout(socket, PATIENCE / GST_SECOND);
  g_assert_true(g_socket_connect(socket, address, NULL, NULL));
  return socket;
}

static void ask(GSocket *socket, const char *method, const char *suffix, const char *header) {
  g_autofree gchar *request = g_strdup_printf(
      "%s rtsp://127.0.0.1/live%s RTSP/1.0\r\nCSeq: 1\r\n%s\r\n\r\n", method, suffix, header);
  g_assert_cmpint(g_socket_send(socket, request, strlen(request), NULL, NULL), ==, strlen(request));
}

/* Sets up the first stream. Returns the Session header. */
static gchar *set_up(GSocket *socket, const char *transport) {
  ask(socket, "SETUP", "/stream=0", transport);
  gchar reply[1024] = "";
  for (guint length = 0; !g_str_has_suffix(reply, "\r\n\r\n"); length++)
    g_assert_cmpint(g_socket_receive(socket, reply + length, 1, NULL, NULL), ==, 1);
  assert_contains(reply, "200 OK");
  const char *session = strstr(reply, "Session: ");
  return g_strndup(session, strcspn(session, ";\r"));
}

static GSocket *watch(gint port, gchar **session) {
  GSocket *socket = dial(port);
  g_autofree gchar *header = set_up(socket, "Transport: RTP/AVP/TCP;unicast;interleaved=0-1");
  ask(socket, "PLAY", "", header);
  if (session)
    *session = g_steal_pointer(&header);
  return socket;
}

static void receive(GSocket *socket, gssize bytes) {
  for (gchar data[1 << 16]; bytes > 0;) {
    gssize got = g_socket_receive(socket, data, sizeof data, NULL, NULL);
    g_assert_cmpint(got, >, 0);
    bytes -= got;
  }
}

/* Stops, and checks that the port is free. */
static void stop(GstElement *pipeline) {
  gint port = port_of(pipeline);
  discard(pipeline);
  g_object_unref(listen_on_loopback(&port));
}

static void test_announces(void) {
  GstElement *pipeline = parse(LIVE_VIDEO("ball") SERVER " path=/a/b");
  for (guint run = 0; run < 2; run++) {
    gst_element_set_state(pipeline, GST_STATE_NULL);
    play(pipeline);
    g_autoptr(GstMessage) message = await_message(pipeline, GST_MESSAGE_ELEMENT);
    g_autofree gchar *url = g_strdup_printf("rtsp://127.0.0.1:%d/a/b", port_of(pipeline));
    g_assert_cmpstr(gst_structure_get_string(gst_message_get_structure(message), "url"), ==, url);
    g_object_unref(dial(port_of(pipeline)));
  }
  stop(pipeline);
}

static void test_stalled_viewer(void) {
  GstElement *pipeline = parse(LIVE_VIDEO("snow") SERVER);
  play(pipeline);
  g_autoptr(GSocket) stalled = watch(port_of(pipeline), NULL);
  g_autoptr(GSocket) healthy = watch(port_of(pipeline), NULL);
  receive(healthy, 12 << 20); /* more than the kernel buffers for the other */
  stop(pipeline);
}

static void test_stop_amid_requests(void) {
  for (guint run = 0; run < 8; run++) {
    GstElement *pipeline = parse(LIVE_VIDEO("snow") SERVER);
    play(pipeline);
    gint port = port_of(pipeline);
    g_autofree gchar *session = NULL;
    g_autoptr(GSocket) leaving = watch(port, &session), staying = watch(port, NULL);
    g_autoptr(GSocket) idle = dial(port), arriving = dial(port), udp = dial(port);
    g_free(set_up(udp, "Transport: RTP/AVP;unicast;client_port=40000-40001"));
    receive(staying, 1000);
    ask(arriving, "DESCRIBE", "", "Accept: application/sdp");
    ask(leaving, "TEARDOWN", "", session);
    g_usleep(run * 500);
    stop(pipeline);
  }
}

/* As a monitor does that only asks whether the port is open. */
static void test_instant_hang_ups(void) {
  GstElement *pipeline = parse(LIVE_VIDEO("ball") SERVER);
  play(pipeline);
  for (guint round = 0; round < 100; round++) {
    for (guint caller = 0; caller < 10; caller++)
      g_object_unref(dial(port_of(pipeline)));
    g_autoptr(GSocket) patient = dial(port_of(pipeline));
    ask(patient, "OPTIONS", "", "User-Agent: test");
    g_assert_true(g_socket_condition_wait(patient, G_IO_IN, NULL, NULL));
  }
  g_autoptr(GSocket) viewer = watch(port_of(pipeline), NULL);
  receive(viewer, 1000);
  stop(pipeline);
}

static void test_stop_before_first_frame(void) {
  GstElement *pipeline = parse("appsrc is-live=true format=time" SERVER);
  play(pipeline);
  g_autoptr(GSocket) waiting = dial(port_of(pipeline));
  ask(waiting, "DESCRIBE", "", "Accept: application/sdp");
  g_assert_false(g_socket_condition_timed_wait(waiting, G_IO_IN, 200000, NULL, NULL));
  stop(pipeline);
  g_assert_true(g_socket_condition_wait(waiting, G_IO_IN, NULL, NULL));
}

static void test_bad_settings(void) {
  static const char *const CASES[][2] = {
      {"path=live", "must look like /live"},
      {"path=\"/a b\"", "must look like /live"},
      {"user=me", "both a user and a password"},
      {"password=x", "both a user and a password"},
      {"host=\"\"", "host is empty"},
  };
  for (guint i = 0; i < G_N_ELEMENTS(CASES); i++) {
    g_autofree gchar *error = failure_of(parse(LIVE_VIDEO("ball") SERVER " %s", CASES[i][0]));
    assert_contains(error, CASES[i][1]);
  }
}

static void test_missing_library(void) {
  RtspLibrary library;
  g_autoptr(GError) error = NULL;
  g_assert_false(rtsp_library_open(&library, "libgstrtspserver-absent.so.0", &error));
  assert_contains(error->message, "apt install libgstrtspserver-1.0-0");
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sinks/rtsp/announces-its-port-on-each-run", test_announces);
  g_test_add_func("/sinks/rtsp/a-stalled-viewer-holds-nobody-up", test_stalled_viewer);
  g_test_add_func("/sinks/rtsp/stops-amid-requests", test_stop_amid_requests);
  g_test_add_func("/sinks/rtsp/outlives-callers-that-hang-up-at-once", test_instant_hang_ups);
  g_test_add_func("/sinks/rtsp/stops-before-the-first-frame", test_stop_before_first_frame);
  g_test_add_func("/sinks/rtsp/bad-settings", test_bad_settings);
  g_test_add_func("/sinks/rtsp/missing-library-names-the-package", test_missing_library);
  return g_test_run();
}
