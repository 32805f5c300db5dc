/* Elements that behave as their vendors' source says, with software inside and no hardware. */
#pragma once

#include <gst/gst.h>

#define NVMM "video/x-raw(memory:NVMM)"

/* nvvidconv. */
GType converter_get_type(void);
/* A converter for use inside other stand-ins, which changes only the memory and the format. */
GstElement *memory_changer_new(void);

/* nvv4l2decoder. */
GType decoder_get_type(void);

/* The encoder of this name. */
GType encoder_type(const gchar *name);

/* Links `children`, which NULL ends, in a row inside a bin that has a "sink" and a "src" template.
 */
void wrap(GstElement *bin, GstElement **children);
GstElement *filter_new(const gchar *caps);
void add_templates(GstElementClass *class, const gchar *sink, const gchar *src);
