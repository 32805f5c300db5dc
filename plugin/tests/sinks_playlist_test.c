#include "sinks/hls/playlist.h"

#define HEAD "#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-MEDIA-SEQUENCE:"

static void test_numbers_follow_what_leaves_the_list(void) {
  const char *before = HEAD "7\n#EXT-X-TARGETDURATION:3\n#EXTINF:2.000,\na.ts\n"
                            "#EXT-X-DISCONTINUITY\n#EXTINF:2.600,\nb.ts\n#EXT-X-ENDLIST\n";
  Playlist playlist = {0};
  playlist_read(&playlist, before);
  g_autofree gchar *same = playlist_text(&playlist);
  g_assert_cmpstr(same, ==, before);

  playlist.ended = FALSE;
  playlist_add(&playlist, "c.ts", 1.5, FALSE);
  g_free(playlist_shift(&playlist));
  g_free(playlist_shift(&playlist));
  g_autofree gchar *after = playlist_text(&playlist);
  g_assert_cmpstr(after, ==,
                  HEAD "9\n#EXT-X-DISCONTINUITY-SEQUENCE:1\n#EXT-X-TARGETDURATION:3\n"
                       "#EXTINF:1.500,\nc.ts\n");
  playlist_clear(&playlist);
}

static void test_nonsense_gives_sane_numbers(void) {
  Playlist playlist = {0};
  playlist_read(&playlist, "#EXT-X-MEDIA-SEQUENCE:-1\r\n#EXTINF:nan\r\na\r\n#EXTINF:1e99\nb");
  g_assert_cmpuint(playlist.sequence, <, (guint64)1 << 53);
  g_assert_cmpuint(playlist.target, ==, 0);
  g_assert_cmpuint(playlist.segments.length, ==, 2);
  playlist_clear(&playlist);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/playlist/numbers", test_numbers_follow_what_leaves_the_list);
  g_test_add_func("/playlist/nonsense", test_nonsense_gives_sane_numbers);
  return g_test_run();
}
