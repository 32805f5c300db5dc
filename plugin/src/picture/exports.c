/* Lets a check judge pictures before any element is started. */
#include "folder.h"
#include "picture.h"

#include <string.h>

/* Writes the upright width and height into `size`, from the header alone, or sets `error`. A
 * `max_pixels` of 0 means the default. */
GST_PLUGIN_EXPORT void gstpipe_picture_size(const gchar *path, guint64 max_pixels, gint size[2],
                                            GError **error) {
  PictureShape shape;
  if (!picture_check(path, max_pixels ? max_pixels : PICTURE_DEFAULT_MAX_PIXELS, &shape, error))
    return;
  size[0] = shape.width;
  size[1] = shape.height;
}

/* The names of a folder's pictures in order, joined by "/", to be freed. NULL with an error. */
GST_PLUGIN_EXPORT gchar *gstpipe_picture_folder(const gchar *folder, GError **error) {
  g_autoptr(GPtrArray) paths = folder_pictures(folder, NULL, error);
  if (!paths)
    return NULL;
  GString *names = g_string_new(NULL);
  for (guint i = 0; i < paths->len; i++)
    g_string_append(names, strrchr(paths->pdata[i], '/') + (i == 0));
  return g_string_free(names, FALSE);
}
