/* ICC profiles, which lcms2 applies. It is opened only for a profile that is not sRGB's. */
#pragma once

#include "decoder.h"

/* Whether a picture's colours differ from sRGB by this profile. One for other channels than the
 * picture has is passed over, as browsers do. */
gboolean profile_matters(GBytes *profile, Channels channels);

/* Turns rows into sRGB: RGBA whose alpha stays, or the inverted inks of CMYK. */
typedef struct ProfileTransform ProfileTransform;

/* A `trial` is quick to make and slow to use. */
ProfileTransform *profile_transform_new(GBytes *profile, gboolean trial, GError **error);
void profile_transform_apply(const ProfileTransform *transform, guint8 *rgba, const guint8 *row,
                             gsize width);
void profile_transform_free(ProfileTransform *transform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ProfileTransform, profile_transform_free)
