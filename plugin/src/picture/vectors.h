/* The loops over pixels are plain C in shapes that compilers vectorize. */
#pragma once

#include <glib.h>

/* Compiles a function for AVX2 as well, and has the loader pick by the processor. Every arm64
 * processor has NEON, so there the one version uses it. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#endif
#endif
#ifndef WIDEST_VECTORS
#define WIDEST_VECTORS
#endif

/* For the parts of such a function, which otherwise keep to the oldest instructions. */
#define INLINED static inline __attribute__((always_inline))

/* The four bytes of an RGBA pixel. Shifts and masks vectorize better than strided bytes do. */
typedef guint32 Rgba __attribute__((aligned(1), may_alias));

INLINED gint channel(guint32 pixel, gint nth) {
  return pixel >> (G_BYTE_ORDER == G_LITTLE_ENDIAN ? 8 * nth : 24 - 8 * nth) & 255;
}
