/* For tests of staticimagesrc and slideshowsrc: image files, and a pipeline to pull frames from. */
#pragma once

#include <gst/gst.h>

/* Generous, for a loaded machine. Only a failing test waits this long. */
#define RIG_TIMEOUT (60 * GST_SECOND)

/* Runs the tests inside a new, empty working directory, and removes it. */
int rig_run_tests(void);

/* Writes a grey PNG under another name, then renames it into place. */
void rig_write_png(const gchar *path, guint width, guint height, guint8 level);

/* The first byte of a frame, which for full-range grey is its level in every format. */
guint8 rig_level(GstBuffer *buffer);

typedef struct {
  GstElement *pipeline, *src, *sink;
} Rig;

/* Builds `description ! appsink`, which starts with the source. The state is NULL. */
Rig *rig_new(const gchar *description);
/* The same, playing. */
Rig *rig_play(const gchar *description);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

void rig_set_state(Rig *rig, GstState state);

/* NULL at the end of the stream. */
GstSample *rig_pull(Rig *rig);

/* Pulls to the end, and lists the buffers as "START_MS+DURATION_MS=LEVEL". */
gchar *rig_describe_rest(Rig *rig);
#define rig_assert_rest(rig, expected)                                                             \
  G_STMT_START {                                                                                   \
    g_autofree gchar *rest = rig_describe_rest(rig);                                               \
    g_assert_cmpstr(rest, ==, expected);                                                           \
  }                                                                                                \
  G_STMT_END

/* A flushing seek. A stop of -1 means none. */
gboolean rig_seek_ms(Rig *rig, gdouble rate, gint64 start, gint64 stop);

/* Waits for an error or a warning, and gives its message. */
gchar *rig_wait_for_complaint(Rig *rig, GstMessageType type);
