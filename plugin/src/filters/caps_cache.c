/* capscache: passes video untouched, and remembers what each side can handle. A filter answers a
 * question about caps by asking its neighbour, and each link and each new format starts such a
 * question, so the cost of a chain grows at least as the square of its length. With one of these
 * after every few filters, a question goes no further than the next one.
 *
 *   gst-launch-1.0 videotestsrc ! textoverlay text=a ! capscache ! textoverlay text=b ! fakesink
 */
#include "caps_cache.h"

#include "common/log.h"
#include "common/queries.h"

/* What lies beyond one pad. Object lock. */
typedef struct {
  GstPad *pad;
  /* NULL until it is asked for. */
  GstCaps *caps;
  /* Counts the changes, so that an answer from before one is not kept. */
  guint changes;
} Side;

struct _GstCapsCache {
  GstElement parent;
  Side upstream, downstream;
};

G_DEFINE_TYPE(GstCapsCache, caps_cache, GST_TYPE_ELEMENT)

/* No caps features. An overlay that may leave its drawing to a later element sends caps twice, to
 * find out, and so does each overlay after it. */
#define CAPS GST_STATIC_CAPS("video/x-raw")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

static void forget(GstCapsCache *self, Side *side) {
  GST_OBJECT_LOCK(self);
  gst_caps_replace(&side->caps, NULL);
  side->changes++;
  GST_OBJECT_UNLOCK(self);
}

static GstCaps *caps_beyond(GstCapsCache *self, Side *side) {
  GST_OBJECT_LOCK(self);
  GstCaps *caps = side->caps ? gst_caps_ref(side->caps) : NULL;
  guint changes = side->changes;
  GST_OBJECT_UNLOCK(self);
  if (caps)
    return caps;

  g_autoptr(GstCaps) video = gst_pad_get_pad_template_caps(side->pad);
  g_autoptr(GstCaps) answer = gst_pad_peer_query_caps(side->pad, NULL);
  /* Merging drops the repeats that each filter adds. */
  caps = gst_caps_merge(gst_caps_new_empty(),
                        gst_caps_intersect_full(answer, video, GST_CAPS_INTERSECT_FIRST));
  log_debug(self, "Beyond %s: %" GST_PTR_FORMAT, GST_PAD_NAME(side->pad), caps);
  GST_OBJECT_LOCK(self);
  if (side->changes == changes)
    gst_caps_replace(&side->caps, caps);
  GST_OBJECT_UNLOCK(self);
  return caps;
}

static gboolean query(GstPad *pad, GstObject *parent, GstQuery *question) {
  GstCapsCache *self = GST_CAPS_CACHE(parent);
  if (GST_QUERY_TYPE(question) == GST_QUERY_ALLOCATION)
    return TRUE; /* Plain memory suits every filter. */
  if (GST_QUERY_TYPE(question) != GST_QUERY_CAPS)
    return gst_pad_query_default(pad, parent, question);

  GstCaps *filter;
  gst_query_parse_caps(question, &filter);
  g_autoptr(GstCaps) all =
      caps_beyond(self, GST_PAD_IS_SINK(pad) ? &self->downstream : &self->upstream);
  g_autoptr(GstCaps) answer = query_filter_caps(all, filter);
  gst_query_set_caps_result(question, answer);
  return TRUE;
}

static gboolean event(GstPad *pad, GstObject *parent, GstEvent *news) {
  GstCapsCache *self = GST_CAPS_CACHE(parent);
  if (GST_EVENT_TYPE(news) == GST_EVENT_RECONFIGURE)
    forget(self, &self->downstream);
  if (GST_EVENT_TYPE(news) != GST_EVENT_CAPS)
    return gst_pad_event_default(pad, parent, news);
  forget(self, &self->upstream);
  return gst_pad_push_event(self->downstream.pad, news);
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  return gst_pad_push(GST_CAPS_CACHE(parent)->downstream.pad, buffer);
}

/* No event tells of the links that are made, or the devices that are opened, before the start. */
static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  GstCapsCache *self = GST_CAPS_CACHE(element);
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
    forget(self, &self->upstream);
    forget(self, &self->downstream);
  }
  return GST_ELEMENT_CLASS(caps_cache_parent_class)->change_state(element, change);
}

static void finalize(GObject *object) {
  GstCapsCache *self = GST_CAPS_CACHE(object);
  gst_caps_replace(&self->upstream.caps, NULL);
  gst_caps_replace(&self->downstream.caps, NULL);
  G_OBJECT_CLASS(caps_cache_parent_class)->finalize(object);
}

static void caps_cache_class_init(GstCapsCacheClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Caps cache", "Filter/Video",
                                        "Keeps a long chain quick to link and to start", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
  G_OBJECT_CLASS(class)->finalize = finalize;
}

static GstPad *add_pad(GstCapsCache *self, GstStaticPadTemplate *template) {
  GstPad *pad = gst_pad_new_from_static_template(template, template->name_template);
  gst_pad_set_query_function(pad, query);
  gst_pad_set_event_function(pad, event);
  gst_element_add_pad(GST_ELEMENT(self), pad);
  return pad;
}

static void caps_cache_init(GstCapsCache *self) {
  self->upstream.pad = add_pad(self, &sink_template);
  self->downstream.pad = add_pad(self, &src_template);
  gst_pad_set_chain_function(self->upstream.pad, chain);
  GST_PAD_SET_ACCEPT_INTERSECT(self->upstream.pad);
}
