#include "playlist.h"

#include <string.h>

#define SEQUENCE "#EXT-X-MEDIA-SEQUENCE:"
#define SEGMENT "#EXTINF:"

gchar *playlist_keep_last(const char *text, guint count) {
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  guint listed = 0;
  for (gchar **line = lines; *line; line++)
    listed += g_str_has_prefix(*line, SEGMENT);
  guint surplus = listed - MIN(listed, count), dropped = 0;

  GString *kept = g_string_new(NULL);
  for (gchar **line = lines; *line; line++) {
    if (g_str_has_prefix(*line, SEQUENCE)) {
      g_string_append_printf(kept, SEQUENCE "%" G_GUINT64_FORMAT "\n",
                             g_ascii_strtoull(*line + strlen(SEQUENCE), NULL, 10) + surplus);
    } else if (g_str_has_prefix(*line, SEGMENT) && dropped < surplus && line[1]) {
      dropped++;
      line++; /* its name */
    } else if (**line) {
      g_string_append_printf(kept, "%s\n", *line);
    }
  }
  return g_string_free(kept, FALSE);
}
