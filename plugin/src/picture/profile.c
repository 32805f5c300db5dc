#include "profile.h"

#include "common/optional_library.h"

#include <string.h>

/* X(result, name after "cms", parameters) */
#define LCMS_FUNCTIONS(X)                                                                          \
  X(gpointer, OpenProfileFromMem, (const void *, guint32))                                         \
  X(gpointer, Create_sRGBProfile, (void))                                                          \
  X(guint32, GetColorSpace, (gpointer))                                                            \
  X(int, CloseProfile, (gpointer))                                                                 \
  X(gpointer, CreateTransform, (gpointer, guint32, gpointer, guint32, guint32, guint32))           \
  X(void, DoTransform, (gpointer, const void *, void *, guint32))                                  \
  X(void, DeleteTransform, (gpointer))

static struct {
#define X(result, name, parameters) result(*name) parameters;
  LCMS_FUNCTIONS(X)
#undef X
} cms;

/* How lcms2 describes pixels of four bytes, of which some are `channels` and it skips the rest. */
#define FORMAT(space, channels) ((space) << 16 | (4 - (channels)) << 7 | (channels) << 3 | 1)
enum {
  FORMAT_GREY = FORMAT(3, 1),
  FORMAT_RGB = FORMAT(4, 3),
  FORMAT_INKS = FORMAT(6, 4) | 1 << 13
};
enum { SPACE_GREY = 0x47524159, SPACE_CMYK = 0x434d594b, INTENT_PERCEPTUAL = 0 };
enum { FLAG_NO_OPTIMIZING = 0x100, FLAG_FINEST_TABLE = 255 << 16 };

struct ProfileTransform {
  gpointer handle;
  gboolean takes_inks;
};

/* Gives why it cannot be used, or NULL. */
static gpointer open_lcms(G_GNUC_UNUSED gpointer data) {
#define X(result, name, parameters) {"cms" #name, &cms.name},
  const LibrarySymbol symbols[] = {LCMS_FUNCTIONS(X)};
#undef X
  return optional_library_open("liblcms2.so.2", symbols, G_N_ELEMENTS(symbols));
}

static ProfileTransform to_srgb(gpointer profile, gboolean trial) {
  guint32 space = cms.GetColorSpace(profile);
  guint32 format = space == SPACE_CMYK   ? FORMAT_INKS
                   : space == SPACE_GREY ? FORMAT_GREY
                                         : FORMAT_RGB;
  /* The usual table for one channel is too coarse in the shadows. */
  guint32 flags = trial ? FLAG_NO_OPTIMIZING : space == SPACE_GREY ? FLAG_FINEST_TABLE : 0;
  gpointer srgb = cms.Create_sRGBProfile();
  gpointer handle =
      srgb ? cms.CreateTransform(profile, format, srgb, FORMAT_RGB, INTENT_PERCEPTUAL, flags)
           : NULL;
  if (srgb)
    cms.CloseProfile(srgb);
  return (ProfileTransform){handle, space == SPACE_CMYK};
}

ProfileTransform *profile_transform_new(GBytes *bytes, gboolean trial, GError **error) {
  static GOnce once = G_ONCE_INIT;
  if (g_once(&once, open_lcms, NULL)) {
    g_set_error_literal(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
                        "A picture has a colour profile, and its colours are off without lcms2. "
                        "Install that (Debian and Ubuntu: apt install liblcms2-2).");
    return NULL;
  }
  gsize size;
  const guint8 *data = g_bytes_get_data(bytes, &size);
  gpointer profile = cms.OpenProfileFromMem(data, MIN(size, G_MAXUINT32));
  ProfileTransform made = {0};
  if (profile) {
    made = to_srgb(profile, trial);
    cms.CloseProfile(profile);
  }
  if (!made.handle) {
    g_set_error_literal(
        error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "its colour profile is damaged, so its colours may be off. Export it again.");
    return NULL;
  }
  ProfileTransform *transform = g_new(ProfileTransform, 1);
  *transform = made;
  return transform;
}

void profile_transform_apply(const ProfileTransform *transform, guint8 *rgba, const guint8 *row,
                             gsize width) {
  if (transform->takes_inks)
    memset(rgba, 255, width * 4);
  else
    memcpy(rgba, row, width * 4);
  cms.DoTransform(transform->handle, row, rgba, width);
}

void profile_transform_free(ProfileTransform *transform) {
  cms.DeleteTransform(transform->handle);
  g_free(transform);
}
