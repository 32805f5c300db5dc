#include "common/secrets.h"
#include "support/init.h"

static void assert_hidden(const gchar *description, const gchar *text, const gchar *expected) {
  g_autofree gchar *hidden = secrets_hide(description, text);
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
    g_autofree gchar *quoted = secrets_hide(descriptions[i], descriptions[i]);
    g_autofree gchar *read_back = secrets_hide_description(descriptions[i]);
    g_autofree gchar *hidden = g_strjoin(" and ", quoted, read_back, NULL);
    g_test_message("%s", hidden);
    g_assert_null(g_strrstr(hidden, "xyzzy"));
    g_assert_null(g_strrstr(hidden, "plugh"));
  }
}

static void test_one_uri(void) {
  g_autofree gchar *text =
      secrets_hide_uri("rtmp://me:p%40ss.*@example.test/live/k?token=t0ken",
                       "kicked: 'k' with p@ss.* or p%40ss.*, token=t0ken at example.test \xff");
  g_assert_cmpstr(text, ==, "kicked: '***' with *** or ***, token=*** at example.test \ufffd");
}

static void test_a_description_keeps_its_names(void) {
  g_autofree gchar *hidden = secrets_hide_description(
      "rtspsrc location=rtsp://me:location@cam/a protocols=tcp proxy-pw=tcp user-pw=queue ! queue");
  g_assert_cmpstr(hidden, ==,
                  "rtspsrc location=rtsp://cam/*** protocols=tcp proxy-pw=*** user-pw=*** ! queue");
}

/* A line of the shared list, with `replacement` for each marked secret, which is \1. */
static gchar *unmark(const gchar *line, const gchar *replacement) {
  g_autoptr(GRegex) marked = g_regex_new("«(.*?)»", 0, 0, NULL);
  return g_regex_replace(marked, line, -1, 0, replacement, 0, NULL);
}

static void check_case(const gchar *marked_description, const gchar *marked_text) {
  g_test_message("%s", marked_description);
  g_autofree gchar *description = unmark(marked_description, "\\1");
  g_autofree gchar *text = unmark(marked_text, "\\1"), *expected = unmark(marked_text, "***");
  assert_hidden(description, text, expected);

  /* It reads back as it would with nothing but asterisks for its secrets. */
  g_autofree gchar *blanked = unmark(marked_description, "***");
  g_autofree gchar *shortened = secrets_hide("", blanked);
  g_autofree gchar *read_back = secrets_hide_description(description);
  g_assert_cmpstr(read_back, ==, shortened);
}

static void test_shared_cases(void) {
  g_autofree gchar *list = NULL;
  g_assert_true(g_file_get_contents("tests/secret_cases.txt", &list, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(list, "\n", -1);
  guint count = 0;
  for (gchar **line = lines + 1; *line; line++) {
    if (g_str_has_prefix(*line, "  ")) {
      check_case(line[-1], *line + 2);
      count++;
    }
  }
  g_assert_cmpuint(count, >, 30);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/secrets/uris-keep-only-their-host", test_uris_keep_only_their_host);
  g_test_add_func("/secrets/outside-their-uri", test_secrets_are_hidden_outside_their_uri);
  g_test_add_func("/secrets/awkward-passwords", test_awkward_passwords);
  g_test_add_func("/secrets/one-uri", test_one_uri);
  g_test_add_func("/secrets/description-keeps-its-names", test_a_description_keeps_its_names);
  g_test_add_func("/secrets/shared-cases", test_shared_cases);
  return g_test_run();
}
