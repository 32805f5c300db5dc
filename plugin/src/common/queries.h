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
