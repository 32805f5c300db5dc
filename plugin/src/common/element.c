#include "element.h"

#include <string.h>

GstPad *element_add_proxy_pad(gpointer element, GstStaticPadTemplate *template) {
  GstPad *pad = gst_pad_new_from_static_template(template, template->name_template);
  GST_PAD_SET_PROXY_CAPS(pad);
  GST_PAD_SET_PROXY_ALLOCATION(pad);
  gst_element_add_pad(element, pad);
  return pad;
}

GstClockTimeDiff element_running_time(GstElement *element) {
  g_autoptr(GstClock) clock = gst_element_get_clock(element);
  return clock ? GST_CLOCK_DIFF(gst_element_get_base_time(element), gst_clock_get_time(clock)) : 0;
}

GstClockReturn element_sleep(gpointer element, GstClockID *wait, GstClock *clock,
                             GstClockTime time) {
  GstClockID id = *wait = gst_clock_new_single_shot_id(clock, time);
  GST_OBJECT_UNLOCK(element);
  GstClockReturn result = gst_clock_id_wait(id, NULL);
  GST_OBJECT_LOCK(element);
  g_clear_pointer(wait, gst_clock_id_unref);
  return result;
}

void element_wake(GstClockID *wait) {
  if (*wait)
    gst_clock_id_unschedule(*wait);
}

gboolean pad_carries(GstPad *pad, const gchar *family) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (!caps)
    caps = gst_pad_query_caps(pad, NULL);
  return gst_caps_get_size(caps) > 0 &&
         g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), family);
}

gboolean element_is_made_by(GstElement *element, const gchar *name) {
  GstElementFactory *factory = gst_element_get_factory(element);
  return factory && g_str_equal(GST_OBJECT_NAME(factory), name);
}

gboolean element_is_of_class(GstElement *element, const gchar *word) {
  const gchar *words = gst_element_get_metadata(element, GST_ELEMENT_METADATA_KLASS);
  return words && strstr(words, word);
}

void set_if_present(GstElement *element, const char *name, gboolean value) {
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(element), name))
    g_object_set(element, name, value, NULL);
}
