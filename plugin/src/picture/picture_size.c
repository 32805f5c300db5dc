/* Lets a check judge a picture before any element is started. */
#include "picture.h"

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
