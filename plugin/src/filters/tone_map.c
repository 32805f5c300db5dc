/* Light is measured here in diffuse whites, of 203 cd/m² as in ITU-R BT.2408. Up to a knee it is
 * kept as it is. Above, it is compressed so that the video's peak becomes SDR's white. A pixel's
 * three colours are scaled alike, which keeps its hue. The curves are those of ITU-R BT.2100. */
#include "tone_map.h"

#include <math.h>
#include <stdio.h>

/* GstVideoTransferFunction has had these since 1.18. */
enum { TRANSFER_PQ = 14, TRANSFER_HLG = 15 };
enum { STEPS = 4096 };

#define WHITE 203.0
#define USUAL_PEAK 1000.0
#define KNEE 0.5f

struct ToneMap {
  gfloat kr, kb;            /* of the matrix that comes in */
  gboolean wide;            /* its primaries are those of BT.2020 */
  gfloat headroom;          /* from the knee to the peak, in units of from the knee to white */
  gfloat light[STEPS + 1];  /* by signal */
  gfloat gain[STEPS + 1];   /* by the square root of the luminance, for HLG; 1 for PQ */
  gfloat signal[STEPS + 1]; /* by the square root of the light */
};

gboolean tone_map_is_needed(const GstVideoColorimetry *colours) {
  return (gint)colours->transfer == TRANSFER_PQ || (gint)colours->transfer == TRANSFER_HLG;
}

static gdouble pq_light(gdouble signal) {
  gdouble power = pow(signal, 1 / 78.84375);
  return 10000 / WHITE *
         pow(MAX(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power), 1 / 0.1593017578125);
}

static gdouble hlg_light(gdouble signal) {
  return signal <= 0.5 ? signal * signal / 3
                       : (exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

/* In cd/m²: the brightest pixel, or else what the display that it was graded on could show. */
static gdouble peak_of(const GstStructure *caps) {
  const gchar *content = gst_structure_get_string(caps, "content-light-level");
  const gchar *display = gst_structure_get_string(caps, "mastering-display-info");
  guint peak;
  if (content && sscanf(content, "%u", &peak) == 1 && peak > 0)
    return peak;
  if (display && sscanf(display, "%*u:%*u:%*u:%*u:%*u:%*u:%*u:%*u:%u", &peak) == 1 && peak > 0)
    return peak / 10000.0;
  return USUAL_PEAK;
}

ToneMap *tone_map_new(const GstVideoColorimetry *colours, const GstStructure *caps) {
  ToneMap *map = g_new(ToneMap, 1);
  gboolean pq = (gint)colours->transfer == TRANSFER_PQ;
  gdouble kr, kb, peak = pq ? MAX(peak_of(caps), WHITE) : USUAL_PEAK;
  if (!gst_video_color_matrix_get_Kr_Kb(colours->matrix, &kr, &kb))
    gst_video_color_matrix_get_Kr_Kb(GST_VIDEO_COLOR_MATRIX_BT2020, &kr, &kb);
  map->kr = kr;
  map->kb = kb;
  map->wide = colours->primaries != GST_VIDEO_COLOR_PRIMARIES_BT709;
  map->headroom = (peak / WHITE - KNEE) / (1 - KNEE);
  for (gint i = 0; i <= STEPS; i++) {
    gdouble share = (gdouble)i / STEPS;
    map->light[i] = pq ? pq_light(share) : hlg_light(share);
    map->gain[i] = pq ? 1 : USUAL_PEAK / WHITE * pow(share * share, 0.2);
    map->signal[i] = pow(share * share, 1 / 2.4);
  }
  return map;
}

static inline gfloat look_up(const gfloat *table, gfloat share) {
  return table[(gint)(CLAMP(share, 0.f, 1.f) * STEPS + 0.5f)];
}

static inline gfloat root(gfloat light) {
  return sqrtf(MAX(light, 0.f));
}

/* Reinhard's curve above the knee, which it leaves at a slope of 1. */
static inline gfloat compression(const ToneMap *map, gfloat light) {
  if (light <= KNEE)
    return 1;
  gfloat over = MIN((light - KNEE) / (1 - KNEE), map->headroom);
  gfloat share = over * (1 + over / (map->headroom * map->headroom)) / (1 + over);
  return (KNEE + (1 - KNEE) * share) / light;
}

void tone_map_row(const ToneMap *map, guint16 *pixels, gint width) {
  const gfloat kr = map->kr, kb = map->kb, by_kg = 1 / (1 - kr - kb);
  for (guint16 *pixel = pixels; pixel < pixels + 4 * width; pixel += 4) {
    gfloat y = (pixel[1] - (16 << 8)) * (1.f / (219 << 8));
    gfloat b = y + (pixel[2] - (128 << 8)) * (2.f / (224 << 8)) * (1 - kb);
    gfloat r = y + (pixel[3] - (128 << 8)) * (2.f / (224 << 8)) * (1 - kr);
    gfloat g = look_up(map->light, (y - kr * r - kb * b) * by_kg);
    r = look_up(map->light, r);
    b = look_up(map->light, b);
    gfloat gain = look_up(map->gain, root(0.2627f * r + 0.6780f * g + 0.0593f * b));
    if (map->wide) {
      gfloat red = 1.6605f * r - 0.5876f * g - 0.0728f * b;
      gfloat green = -0.1246f * r + 1.1329f * g - 0.0083f * b;
      b = -0.0182f * r - 0.1006f * g + 1.1187f * b;
      r = red;
      g = green;
    }
    gain *= compression(map, gain * MAX(r, MAX(g, b)));
    r = look_up(map->signal, root(gain * r));
    g = look_up(map->signal, root(gain * g));
    b = look_up(map->signal, root(gain * b));
    y = 0.2126f * r + 0.7152f * g + 0.0722f * b;
    pixel[1] = (16 << 8) + (219 << 8) * y;
    pixel[2] = (128 << 8) + (224 << 8) / 1.8556f * (b - y);
    pixel[3] = (128 << 8) + (224 << 8) / 1.5748f * (r - y);
  }
}
