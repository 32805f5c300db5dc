#include "silence.h"

/* The syntactic elements of a raw_data_block (ISO/IEC 14496-3, 4.4.2.1). */
enum { SINGLE = 0, PAIR = 1, LFE = 3, END = 7 };

/* A channel with no scale factor bands is all zero bits: gain 8, ics_info 11, three tool flags. */
#define EMPTY_CHANNEL_BITS 22

static const guint8 LAYOUTS[][6] = {
    [1] = {SINGLE, END},
    [2] = {PAIR, END},
    [3] = {SINGLE, PAIR, END},
    [4] = {SINGLE, PAIR, SINGLE, END},
    [5] = {SINGLE, PAIR, PAIR, END},
    [6] = {SINGLE, PAIR, PAIR, LFE, END},
    [7] = {SINGLE, PAIR, PAIR, PAIR, LFE, END},
};

static const guint RATES[] = {96000, 88200, 64000, 48000, 44100, 32000, 24000,
                              22050, 16000, 12000, 11025, 8000,  7350};

static void put_bits(guint8 *data, guint *position, guint value, guint count) {
  for (; count > 0; count--, (*position)++)
    data[*position / 8] |= ((value >> (count - 1)) & 1) << (7 - *position % 8);
}

GstCaps *silence_caps(void) {
  return gst_caps_from_string("audio/mpeg,mpegversion=4,stream-format=raw,framed=true,"
                              "rate=44100,channels=2,codec_data=(buffer)1210");
}

GstBuffer *silence_frame(const GstCaps *caps) {
  const GValue *value = gst_structure_get_value(gst_caps_get_structure(caps, 0), "codec_data");
  guint8 config[2];
  if (!value || !GST_VALUE_HOLDS_BUFFER(value) ||
      gst_buffer_extract(gst_value_get_buffer(value), 0, config, 2) != 2)
    return NULL;
  guint rate = (config[0] & 7) << 1 | config[1] >> 7, layout = (config[1] >> 3) & 15;
  if (rate >= G_N_ELEMENTS(RATES) || layout == 0 || layout >= G_N_ELEMENTS(LAYOUTS))
    return NULL;

  guint8 *data = g_malloc0(32);
  guint position = 0, instances[END] = {0};
  for (const guint8 *element = LAYOUTS[layout]; *element != END; element++) {
    put_bits(data, &position, *element, 3);
    put_bits(data, &position, instances[*element]++, 4);
    position += *element == PAIR ? 1 + 2 * EMPTY_CHANNEL_BITS : EMPTY_CHANNEL_BITS;
  }
  put_bits(data, &position, END, 3);

  GstBuffer *frame = gst_buffer_new_wrapped(data, (position + 7) / 8);
  GST_BUFFER_DURATION(frame) = gst_util_uint64_scale_round(1024, GST_SECOND, RATES[rate]);
  return frame;
}
