/* Muxers take no packet before time zero, so a copied track is put off by the packets that lead up
 * to its sound. This upstream query asks by how much, so that an edit list can take that back. */
#pragma once

#include "media_kind.h"

#include <gst/gst.h>

static inline const gchar *lead_in_query_name(MediaKind kind) {
  return kind == MEDIA_VIDEO ? "gstpipe-video-lead-in" : "gstpipe-audio-lead-in";
}

/* Asks what feeds a sink pad. 0 if nothing knows. */
static inline GstClockTime lead_in_ask(GstPad *pad, MediaKind kind) {
  g_autoptr(GstQuery) query =
      gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(lead_in_query_name(kind)));
  GstClockTime length = 0;
  if (gst_pad_peer_query(pad, query))
    gst_structure_get_uint64(gst_query_get_structure(query), "length", &length);
  return length;
}

/* FALSE if it is another query. */
static inline gboolean lead_in_answer(GstQuery *query, MediaKind kind, GstClockTime length) {
  const GstStructure *asked = gst_query_get_structure(query);
  if (!asked || !gst_structure_has_name(asked, lead_in_query_name(kind)))
    return FALSE;
  gst_structure_set(gst_query_writable_structure(query), "length", G_TYPE_UINT64, length, NULL);
  return TRUE;
}
