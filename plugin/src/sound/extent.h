/* A query by which the writer of a file learns which of its coded sound is to be heard, since
 * encoders add to both ends and do not say how much. sampletimer answers it. */
#pragma once

#include <gst/gst.h>

#define EXTENT_QUERY "gstpipe-extent"

typedef struct {
  GstClockTime skip;   /* of the packets that have passed; 0 for raw sound */
  GstClockTime length; /* of all that has passed after that */
  gint rate;           /* of raw sound; 0 for packets */
} Extent;

/* Asks upstream of a sink pad. It leaves `extent` alone if nothing there knows. */
static inline gboolean extent_ask(GstPad *pad, Extent *extent) {
  g_autoptr(GstQuery) query =
      gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(EXTENT_QUERY));
  return gst_pad_peer_query(pad, query) &&
         gst_structure_get(gst_query_get_structure(query), "skip", G_TYPE_UINT64, &extent->skip,
                           "length", G_TYPE_UINT64, &extent->length, "rate", G_TYPE_INT,
                           &extent->rate, NULL);
}

static inline gboolean extent_is_asked(GstQuery *query) {
  return GST_QUERY_TYPE(query) == GST_QUERY_CUSTOM && gst_query_get_structure(query) &&
         gst_structure_has_name(gst_query_get_structure(query), EXTENT_QUERY);
}

static inline void extent_answer(GstQuery *query, Extent extent) {
  gst_structure_set(gst_query_writable_structure(query), "skip", G_TYPE_UINT64, extent.skip,
                    "length", G_TYPE_UINT64, extent.length, "rate", G_TYPE_INT, extent.rate, NULL);
}
