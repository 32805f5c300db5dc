#include "playlist.h"

#include <math.h>
#include <string.h>

#define SEQUENCE "#EXT-X-MEDIA-SEQUENCE:"
#define BREAKS "#EXT-X-DISCONTINUITY-SEQUENCE:"
#define BREAK "#EXT-X-DISCONTINUITY"
#define LENGTH "#EXTINF:"
#define END "#EXT-X-ENDLIST"
#define LONGEST 86400

static guint64 number_after(const char *line, const char *tag) {
  return MIN(g_ascii_strtoull(line + strlen(tag), NULL, 10), G_MAXINT64 >> 11);
}

void playlist_read(Playlist *self, const char *text) {
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  gdouble seconds = 0;
  gboolean follows_break = FALSE;
  for (gchar **each = lines; *each; each++) {
    const char *line = g_strstrip(*each);
    if (g_str_has_prefix(line, SEQUENCE)) {
      self->sequence = number_after(line, SEQUENCE);
    } else if (g_str_has_prefix(line, BREAKS)) {
      self->breaks = number_after(line, BREAKS);
    } else if (g_str_has_prefix(line, LENGTH)) {
      seconds = g_ascii_strtod(line + strlen(LENGTH), NULL);
    } else if (*line == '#') {
      follows_break |= g_str_equal(line, BREAK);
      self->ended |= g_str_equal(line, END);
    } else if (*line) {
      playlist_add(self, line, seconds > 0 && seconds < LONGEST ? seconds : 0, follows_break);
      follows_break = FALSE;
    }
  }
}

gchar *playlist_text(const Playlist *self) {
  GString *text = g_string_new("#EXTM3U\n#EXT-X-VERSION:3\n");
  g_string_append_printf(text, SEQUENCE "%" G_GUINT64_FORMAT "\n", self->sequence);
  if (self->breaks > 0)
    g_string_append_printf(text, BREAKS "%" G_GUINT64_FORMAT "\n", self->breaks);
  g_string_append_printf(text, "#EXT-X-TARGETDURATION:%u\n", self->target);
  for (const GList *item = self->segments.head; item; item = item->next) {
    const Segment *segment = item->data;
    gchar seconds[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(seconds, sizeof seconds, "%.3f", segment->seconds);
    g_string_append_printf(text, "%s" LENGTH "%s,\n%s\n", segment->follows_break ? BREAK "\n" : "",
                           seconds, segment->name);
  }
  return g_string_free(g_string_append(text, self->ended ? END "\n" : ""), FALSE);
}

void playlist_add(Playlist *self, const char *name, gdouble seconds, gboolean follows_break) {
  Segment *segment = g_new(Segment, 1);
  *segment = (Segment){g_strdup(name), seconds, follows_break};
  g_queue_push_tail(&self->segments, segment);
  self->target = MAX(self->target, (guint)lround(seconds));
}

gchar *playlist_shift(Playlist *self) {
  g_autofree Segment *segment = g_queue_pop_head(&self->segments);
  self->sequence++;
  self->breaks += segment->follows_break;
  return segment->name;
}

void playlist_clear(Playlist *self) {
  while (self->segments.length > 0)
    g_free(playlist_shift(self));
  *self = (Playlist){0};
}
