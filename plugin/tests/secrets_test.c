#include "common/secrets.h"
#include "support/init.h"

static void assert_hidden(const gchar *description, const gchar *text, const gchar *expected) {
  g_autofree gchar *hidden = feed_hide_secrets(description, text);
  g_assert_cmpstr(hidden, ==, expected);
}

static void test_uris_keep_only_their_host(void) {
  assert_hidden("", "at rtsp://admin:hunter2@cam:554/main?token=abc, again",
                "at rtsp://cam:554/***, again");
  assert_hidden("", "(srt://[::1]:9000?passphrase=0123456789)", "(srt://[::1]:9000/***)");
  assert_hidden("", "udp://127.0.0.1:5000 is silent", "udp://127.0.0.1:5000 is silent");
  assert_hidden("", "no file:///videos/a.mp4", "no file:///videos/a.mp4");
}

static void test_secrets_are_hidden_outside_their_uri(void) {
  assert_hidden("uridecodebin uri=rtmp://host/live/abcd-1234", "no stream abcd-1234 in live",
                "no stream *** in live");
  assert_hidden("uridecodebin uri=rtsp://me:p%40ss@host/", "bad p@ss or p%40ss", "bad *** or ***");
  assert_hidden("uridecodebin uri=http://host/a?key=k1&fps=25", "k1 at 25", "*** at 25");
  assert_hidden("srtsrc passphrase = 'open sesame' ! decodebin", "bad: open sesame.", "bad: ***.");
  assert_hidden("uridecodebin uri=rtmp://host/live/sesame", "no sesame", "no ***");
  assert_hidden("uridecodebin uri=rtsp://host/stream/Xq81zk", "no stream Xq81zk", "no stream ***");
  assert_hidden("rtspsrc user-pw=a ! decodebin", "a camera", "*** camera");
}

static void test_awkward_passwords(void) {
  const gchar *descriptions[] = {
      "uridecodebin uri=rtsp://me:xyzzy@/#?plugh@host/main",
      "uridecodebin uri=\"rtsp://me:xyzzy plugh@host/main\"",
      "uridecodebin uri=rtsp://me:xyzzy\\ plugh@host/main",
      "uridecodebin uri=\"\\\"rtsp://me:xyzzy\\\\\\\" plugh@host/main\\\"\"",
      "uridecodebin uri=\"srt://host:1?passphrase=xyzzy plugh\"",
      "uridecodebin uri=\"me:xyzzy-plugh@host/main\"",
      "rtspsrc user-pw=\"xyzzy \\\" plugh\" ! decodebin",
      "rtspsrc user-pw=\"xyzzy plugh",
  };
  for (gsize i = 0; i < G_N_ELEMENTS(descriptions); i++) {
    g_autofree gchar *hidden = feed_hide_secrets(descriptions[i], descriptions[i]);
    g_test_message("%s", hidden);
    g_assert_null(g_strrstr(hidden, "xyzzy"));
    g_assert_null(g_strrstr(hidden, "plugh"));
  }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/secrets/uris-keep-only-their-host", test_uris_keep_only_their_host);
  g_test_add_func("/secrets/outside-their-uri", test_secrets_are_hidden_outside_their_uri);
  g_test_add_func("/secrets/awkward-passwords", test_awkward_passwords);
  return g_test_run();
}
