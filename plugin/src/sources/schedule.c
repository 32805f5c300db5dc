#include "schedule.h"

#include <math.h>
#include <string.h>

static void slide_clear(gpointer slide) {
  g_free(((Slide *)slide)->path);
  g_free(((Slide *)slide)->text);
}

void schedule_free(Schedule *schedule) {
  g_array_unref(schedule->slides);
  g_free(schedule);
}

static gboolean parse_slide(const gchar *entry, Slide *slide) {
  const gchar *colon = strchr(entry, ':');
  if (!colon || !colon[1])
    return FALSE;
  g_autofree gchar *count = g_strndup(entry, strcspn(entry, ",:"));
  const gchar *comma = entry + strlen(count);
  if (!g_ascii_string_to_unsigned(count, 10, 0, G_MAXUINT32, &slide->frames, NULL))
    return FALSE;
  slide->path = g_uri_unescape_string(colon + 1, NULL);
  slide->text = comma < colon ? g_uri_unescape_segment(comma + 1, colon, NULL) : NULL;
  if (slide->path && (slide->text || comma == colon))
    return TRUE;
  slide_clear(slide);
  return FALSE;
}

static Schedule *schedule_new(guint crossfade, gboolean loop) {
  Schedule *schedule = g_new(Schedule, 1);
  *schedule = (Schedule){g_array_new(FALSE, FALSE, sizeof(Slide)), 0, crossfade, loop};
  g_array_set_clear_func(schedule->slides, slide_clear);
  return schedule;
}

Schedule *schedule_evenly(const GPtrArray *paths, gdouble frames_each, guint crossfade,
                          gboolean loop) {
  Schedule *schedule = schedule_new(crossfade, loop);
  for (guint i = 0; i < paths->len; i++) {
    guint64 end = llround((i + 1) * frames_each);
    Slide slide = {g_strdup(paths->pdata[i]), schedule->frames, end - schedule->frames, NULL};
    g_array_append_val(schedule->slides, slide);
    schedule->frames = end;
  }
  return schedule;
}

Schedule *schedule_parse(const gchar *text, guint crossfade, gboolean loop, GError **error) {
  g_autoptr(Schedule) schedule = schedule_new(crossfade, loop);
  g_auto(GStrv) entries = g_strsplit_set(text ? text : "", ";", -1);
  for (guint i = 0; entries[i]; i++) {
    Slide slide = {.start = schedule->frames};
    if (!parse_slide(entries[i], &slide)) {
      g_autofree gchar *entry = g_utf8_make_valid(entries[i], -1);
      g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                  "Slide %u, \"%s\", is not FRAMES:PATH. Write it like 50:a.png, with %%25 for a "
                  "percent sign and %%3B for a semicolon.",
                  i + 1, entry);
      return NULL;
    }
    if (slide.frames > 0)
      g_array_append_val(schedule->slides, slide);
    else
      slide_clear(&slide);
    schedule->frames += slide.frames;
  }
  if (schedule->frames > 0)
    return g_steal_pointer(&schedule);
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                      "The slideshow has no frames. Set slides, like \"50:a.png;25:b.jpg\".");
  return NULL;
}

/* Slides are numbered on through every pass of a loop. The path is NULL beyond either end. */
static Slide nth_slide(const Schedule *schedule, gint64 n) {
  gint64 count = schedule->slides->len;
  if (n < 0 || (n >= count && !schedule->loop))
    return (Slide){0};
  Slide slide = g_array_index(schedule->slides, Slide, n % count);
  slide.start += n / count * schedule->frames;
  return slide;
}

static gint64 slide_number_at(const Schedule *schedule, guint64 frame) {
  guint low = 0, high = schedule->slides->len;
  while (high - low > 1) {
    guint middle = low + (high - low) / 2;
    if (g_array_index(schedule->slides, Slide, middle).start <= frame % schedule->frames)
      low = middle;
    else
      high = middle;
  }
  return frame / schedule->frames * schedule->slides->len + low;
}

/* The fade after slide `n`. It straddles the boundary, and takes under half of either slide, so
 * that every slide is seen unmixed. */
static FrameSpan fade_after(const Schedule *schedule, gint64 n) {
  Slide from = nth_slide(schedule, n), to = nth_slide(schedule, n + 1);
  guint64 boundary = from.start + from.frames;
  if (!from.path || !to.path ||
      (g_str_equal(from.path, to.path) && g_strcmp0(from.text, to.text) == 0))
    return (FrameSpan){boundary, boundary};
  guint64 room = (MIN(from.frames, to.frames) - 1) / 2, half = schedule->crossfade / 2;
  return (FrameSpan){boundary - MIN(half, room), boundary + MIN(schedule->crossfade - half, room)};
}

static Scene fading_scene(const Schedule *schedule, gint64 n, FrameSpan fade, guint64 frame) {
  return (Scene){.span = {frame, frame + 1},
                 .path = nth_slide(schedule, n).path,
                 .fade_to = nth_slide(schedule, n + 1).path,
                 .amount = (gdouble)(frame - fade.first + 1) / (fade.end - fade.first + 1),
                 .seen = {fade_after(schedule, n - 1).first, fade.end},
                 .seen_next = {fade.first, fade_after(schedule, n + 1).end},
                 .text = nth_slide(schedule, n).text,
                 .text_next = nth_slide(schedule, n + 1).text,
                 .previous = nth_slide(schedule, n - 1).path,
                 .next = nth_slide(schedule, n + 2).path};
}

Scene schedule_scene(const Schedule *schedule, guint64 frame) {
  gint64 n = slide_number_at(schedule, frame);
  FrameSpan fade_in = fade_after(schedule, n - 1), fade_out = fade_after(schedule, n);
  if (frame < fade_in.end)
    return fading_scene(schedule, n - 1, fade_in, frame);
  if (frame >= fade_out.first)
    return fading_scene(schedule, n, fade_out, frame);
  return (Scene){.span = {fade_in.end, fade_out.first},
                 .path = nth_slide(schedule, n).path,
                 .seen = {fade_in.first, fade_out.end},
                 .text = nth_slide(schedule, n).text,
                 .previous = nth_slide(schedule, n - 1).path,
                 .next = nth_slide(schedule, n + 1).path};
}
