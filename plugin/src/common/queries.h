/* Answers that several elements give to queries. */
#pragma once

#include <gst/gst.h>

/* Those of `caps` that a caps query's `filter` allows, in its order. `filter` may be NULL. */
static inline GstCaps *query_filter_caps(GstCaps *caps, GstCaps *filter) {
  return filter ? gst_caps_intersect_full(filter, caps, GST_CAPS_INTERSECT_FIRST)
                : gst_caps_ref(caps);
}

/* Takes every pool out of an allocation query. */
static inline void query_drop_pools(GstQuery *query) {
  while (gst_query_get_n_allocation_pools(query) > 0)
    gst_query_remove_nth_allocation_pool(query, 0);
}

/* Raises the least number of buffers in each pool of an allocation query, for one that is held. */
static inline void query_reserve_buffer(GstQuery *query) {
  for (guint i = 0; i < gst_query_get_n_allocation_pools(query); i++) {
    g_autoptr(GstBufferPool) pool = NULL;
    guint size, least, most;
    gst_query_parse_nth_allocation_pool(query, i, &pool, &size, &least, &most);
    gst_query_set_nth_allocation_pool(query, i, pool, size, least + 1,
                                      most ? MAX(most, least + 1) : 0);
  }
}
