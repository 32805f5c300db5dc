#include "sinks/hls/playlist.h"
#include "support/init.h"

#define HEAD(sequence) "#EXTM3U\n#EXT-X-MEDIA-SEQUENCE:" sequence "\n#EXT-X-TARGETDURATION:2\n"
#define SEGMENT(name) "#EXTINF:2,\n" name ".ts\n"

static void test_keeps_last(void) {
  const char *text = HEAD("9") "\n" SEGMENT("a") SEGMENT("b") SEGMENT("c") "#EXT-X-ENDLIST";
  g_autofree gchar *one = playlist_keep_last(text, 1), *all = playlist_keep_last(text, 5);
  g_assert_cmpstr(one, ==, HEAD("11") SEGMENT("c") "#EXT-X-ENDLIST\n");
  g_assert_cmpstr(all, ==, HEAD("9") SEGMENT("a") SEGMENT("b") SEGMENT("c") "#EXT-X-ENDLIST\n");
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sinks/playlist/keeps-the-last-segments", test_keeps_last);
  return g_test_run();
}
