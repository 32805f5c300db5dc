#include "slide_texts.h"

#include "picture/failure.h"
#include "typesetter.h"

/* That of subtitles. */
static const TextStyle STYLE = {.font = "Sans 18",
                                .auto_resize = TRUE,
                                .across = ACROSS_CENTER,
                                .down = DOWN_BOTTOM,
                                .lines = ACROSS_CENTER,
                                .wrap = WRAP_WORD_CHAR,
                                .ypad = 25,
                                .margin = 0.04,
                                .color = 0xffffffff,
                                .outline_color = 0xff000000,
                                .outline = TRUE,
                                .shadow = TRUE,
                                .mirror_lines = TRUE};

/* A text that is ready to be drawn, and the picture that it was last drawn on. */
typedef struct {
  gchar *text;
  GstVideoInfo video;
  Stamp *stamp;
  GstMemory *plain, *drawn;
} Caption;

struct SlideTexts {
  Typesetter *typesetter;
  Caption captions[2]; /* Those of a fade, the last used first. */
};

static void forget_picture(Caption *caption) {
  g_clear_pointer(&caption->plain, gst_memory_unref);
  g_clear_pointer(&caption->drawn, gst_memory_unref);
}

static void caption_clear(Caption *caption) {
  forget_picture(caption);
  g_clear_pointer(&caption->text, g_free);
  g_clear_pointer(&caption->stamp, stamp_free);
}

SlideTexts *slide_texts_new(GstElement *owner) {
  SlideTexts *self = g_new0(SlideTexts, 1);
  self->typesetter = typesetter_new(owner);
  return self;
}

void slide_texts_free(SlideTexts *self) {
  caption_clear(&self->captions[0]);
  caption_clear(&self->captions[1]);
  typesetter_free(self->typesetter);
  g_free(self);
}

static gboolean is_for(const Caption *caption, const gchar *text, const GstVideoInfo *video) {
  return g_strcmp0(caption->text, text) == 0 && gst_video_info_is_equal(&caption->video, video);
}

static Caption *caption_for(SlideTexts *self, const gchar *text, GstMemory *picture,
                            const GstVideoInfo *video, GError **error) {
  Caption *first = &self->captions[0], *second = &self->captions[1];
  if (is_for(first, text, video) && first->plain == picture)
    return first;
  Caption older = *second;
  *second = *first;
  *first = older;
  if (is_for(first, text, video))
    return first;

  caption_clear(first);
  g_autoptr(GString) markup = g_string_new(NULL);
  markup_append_text(markup, text, -1);
  Area ink;
  GError *failure = NULL;
  first->stamp = typesetter_set(self->typesetter, markup->str, &STYLE, video, &ink, &failure);
  if (failure) {
    g_propagate_error(error, failure);
    return NULL;
  }
  first->text = g_strdup(text);
  first->video = *video;
  return first;
}

GstMemory *slide_texts_draw(SlideTexts *self, const gchar *text, GstMemory *picture,
                            const GstVideoInfo *video, GError **error) {
  Caption *caption = text ? caption_for(self, text, picture, video, error) : NULL;
  if (text && !caption)
    return NULL;
  if (!caption || !caption->stamp)
    return gst_memory_ref(picture);
  if (caption->plain == picture)
    return gst_memory_ref(caption->drawn);

  forget_picture(caption);
  g_autoptr(GstBuffer) buffer = gst_buffer_new();
  gst_buffer_append_memory(buffer, gst_memory_copy(picture, 0, -1));
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, &caption->video, buffer, GST_MAP_READWRITE)) {
    fail_out_of_memory(error);
    return NULL;
  }
  stamp_draw(caption->stamp, &frame, STAMP_OPAQUE);
  gst_video_frame_unmap(&frame);
  caption->plain = gst_memory_ref(picture);
  caption->drawn = gst_buffer_get_memory(buffer, 0);
  GST_MINI_OBJECT_FLAG_SET(caption->drawn, GST_MEMORY_FLAG_READONLY);
  return gst_memory_ref(caption->drawn);
}
