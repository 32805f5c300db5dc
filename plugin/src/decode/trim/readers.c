#include "readers.h"

#include <string.h>

#define INDEXED (READER_TIMES | READER_SEEKS)

/* Those that do not seek would have to guess where a time is in the file. */
static const struct {
  const gchar *factory;
  ReaderTraits traits;
} READERS[] = {
    {"qtdemux",
     INDEXED | READER_SEEKS_PUSHED | READER_HAS_EDITS | READER_STARTS_LATE | READER_COUNTS_SAMPLES},
    {"matroskademux", INDEXED | READER_KEEPS_STAMPS | READER_LACKS_DTS | READER_STARTS_LATE},
    {"avidemux", INDEXED | READER_KEEPS_STAMPS | READER_LACKS_PTS},
    {"oggdemux", INDEXED | READER_COUNTS_SAMPLES | READER_KEEPS_STAMPS},
    {"wavparse", INDEXED | READER_SEEKS_PUSHED | READER_COUNTS_SAMPLES | READER_TIMES_ONLY_RAW},
    {"asfdemux", READER_TIMES | READER_LACKS_PTS | READER_STARTS_LATE},
    {"flvdemux", READER_TIMES | READER_STARTS_LATE},
    {"tsdemux", READER_TIMES},
    {"aacparse", READER_TIMES},
    {"ac3parse", READER_TIMES},
    {"flacparse", READER_TIMES},
    {"mpegaudioparse", READER_TIMES},
    {"rtph264depay", READER_LACKS_DTS},
    {"rtph265depay", READER_LACKS_DTS},
};

gboolean reader_traits(GstElement *element, ReaderTraits *traits) {
  GstElementFactory *factory = gst_element_get_factory(element);
  if (!factory)
    return FALSE;
  for (guint i = 0; i < G_N_ELEMENTS(READERS); i++) {
    if (g_str_equal(GST_OBJECT_NAME(factory), READERS[i].factory)) {
      *traits = READERS[i].traits;
      return TRUE;
    }
  }
  *traits = 0;
  const gchar *class = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
  return strstr(class, "Demux") && !strstr(class, "Metadata") && !strstr(class, "RTP");
}

gboolean reader_can_seek(GstElement *reader, ReaderTraits traits) {
  g_autoptr(GstPad) input = gst_element_get_static_pad(reader, "sink");
  if (!input || !(traits & READER_SEEKS))
    return FALSE;
  if (GST_PAD_MODE(input) == GST_PAD_MODE_PULL)
    return TRUE;
  g_autoptr(GstQuery) query = gst_query_new_seeking(GST_FORMAT_BYTES);
  gboolean is_seekable = FALSE;
  if (traits & READER_SEEKS_PUSHED && gst_pad_peer_query(input, query))
    gst_query_parse_seeking(query, NULL, &is_seekable, NULL, NULL);
  return is_seekable;
}
