/* A remuxer may leave the first zero of a start code at the end of the packet before. h265parse
 * then gives each frame the time of that packet. So a packet's last zeros are moved to the front of
 * the next, which leaves the stream's bytes as they were. */
#include "start_codes.h"

enum { MOST_ZEROS = 4 };

GstBuffer *start_codes_align(GstBuffer *packet, gsize *carried) {
  static const guint8 ZEROS[MOST_ZEROS] = {0};
  gsize size = gst_buffer_get_size(packet), last = 0;
  while (last < MOST_ZEROS && last + 1 < size &&
         gst_buffer_memcmp(packet, size - last - 1, ZEROS, 1) == 0)
    last++;
  if (last == 0 && *carried == 0)
    return packet;
  packet = gst_buffer_make_writable(packet);
  gst_buffer_set_size(packet, size - last);
  if (*carried > 0)
    gst_buffer_prepend_memory(packet,
                              gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, (gpointer)ZEROS,
                                                     MOST_ZEROS, 0, *carried, NULL, NULL));
  *carried = last;
  return packet;
}
