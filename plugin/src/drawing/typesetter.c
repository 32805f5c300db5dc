#include "typesetter.h"

#include "common/log.h"
#include "fonts.h"
#include "text_paint.h"

#define EXCERPT_LETTERS 30
/* A file of subtitles in too large a font would otherwise give a warning for each cue. */
#define MOST_FIT_WARNINGS 3

struct Typesetter {
  GstElement *owner;
  Fonts *fonts;
  gchar *font_file;
  gboolean fitted;
  guint fit_warnings;
};

Typesetter *typesetter_new(GstElement *owner) {
  Typesetter *self = g_new(Typesetter, 1);
  *self = (Typesetter){.owner = owner, .fitted = TRUE};
  return self;
}

void typesetter_free(Typesetter *self) {
  g_clear_pointer(&self->fonts, fonts_free);
  g_free(self->font_file);
  g_free(self);
}

void markup_append_text(GString *markup, const gchar *text, gssize length) {
  g_autofree gchar *valid = g_utf8_make_valid(text, length);
  g_autofree gchar *escaped = g_markup_escape_text(g_strdelimit(valid, "\r\t", ' '), -1);
  g_string_append(markup, escaped);
}

/* Takes `message`, which may be NULL. */
static void warn(Typesetter *self, gchar *message) {
  if (message)
    GST_ELEMENT_WARNING(self->owner, STREAM, FAILED, ("%s", message), (NULL));
  g_free(message);
}

/* Text that goes on not fitting, as a clock's would, is told of once. */
static void judge_fit(Typesetter *self, const gchar *text, const Fit *fit,
                      const GstVideoInfo *video) {
  gboolean fitted = self->fitted;
  self->fitted = fit->shrunk == 1 && !fit->is_cut;
  if (self->fitted || !fitted || ++self->fit_warnings > MOST_FIT_WARNINGS)
    return;
  glong length = g_utf8_strlen(text, -1);
  g_autofree gchar *start = g_utf8_substring(text, 0, MIN(length, EXCERPT_LETTERS));
  g_autofree gchar *name = g_strdup_printf("The text \"%s%s\"", g_strdelimit(start, "\n", ' '),
                                           length > EXCERPT_LETTERS ? "…" : "");
  if (fit->is_cut)
    warn(self,
         g_strdup_printf(
             "%s reaches outside the frame of %dx%d. Give it a smaller x or y, or shorten it.",
             name, video->width, video->height));
  else
    warn(self, g_strdup_printf(
                   "%s does not fit in the frame of %dx%d, so it is drawn at %d%% of its size. "
                   "Give it a smaller size or more room, or shorten it.",
                   name, video->width, video->height, (gint)(fit->shrunk * 100)));
}

static void set_lines(PangoLayout *layout, const TextStyle *style) {
  gboolean runs_left =
      !style->mirror_lines &&
      pango.pango_find_base_dir(pango.pango_layout_get_text(layout), -1) == DIRECTION_RTL;
  pango.pango_context_set_base_dir(pango.pango_layout_get_context(layout),
                                   runs_left ? DIRECTION_RTL : DIRECTION_LTR);
  pango.pango_layout_set_auto_dir(layout, style->mirror_lines);
  pango.pango_layout_set_alignment(layout, style->lines);
  if (style->wrap != WRAP_NONE)
    pango.pango_layout_set_wrap(layout, style->wrap);
}

static gboolean open_fonts(Typesetter *self, const gchar *file, GError **error) {
  if (self->fonts && g_strcmp0(file, self->font_file) == 0)
    return TRUE;
  g_clear_pointer(&self->fonts, fonts_free);
  g_free(self->font_file);
  self->font_file = g_strdup(file);
  self->fonts = fonts_new(file, error);
  return self->fonts != NULL;
}

Stamp *typesetter_set(Typesetter *self, const gchar *markup, const TextStyle *style,
                      const GstVideoInfo *video, Area *ink, GError **error) {
  if (!open_fonts(self, style->font_file, error))
    return NULL;
  gint size;
  gchar *warning = NULL;
  PangoLayout *layout = fonts_layout(self->fonts, style->font ? style->font : "", &size, &warning);
  warn(self, warning);
  Stamp *stamp = NULL;
  if (*markup && !style->silent) {
    pango.pango_layout_set_markup(layout, markup, -1);
    set_lines(layout, style);
    Fit fit = text_fit(layout, size, style, video);
    *ink = fit.ink;
    log_debug(self->owner, "Text set at %.0f,%.0f as %.0fx%.0f", ink->x, ink->y, ink->width,
              ink->height);
    stamp = text_paint(layout, &fit, style, video, error);
    judge_fit(self, pango.pango_layout_get_text(layout), &fit, video);
    warn(self, fonts_missing_letters(self->fonts, layout));
  }
  g_object_unref(layout);
  return stamp;
}
