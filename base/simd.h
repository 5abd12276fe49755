/* Vector instructions. Results are the same with and without them, since the compiler neither
 * reorders nor fuses operations on reals. */
#ifndef RDFCARD_BASE_SIMD_H
#define RDFCARD_BASE_SIMD_H

#include <limits.h>

/* Compiles a function twice. The choice needs glibc's loader, and is made before a sanitizer
 * starts.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define WITH_AVX2 __attribute__((target_clones("avx2", "default")))
#else
#define WITH_AVX2
#endif

typedef double RealPair __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double))));

typedef double RealQuad __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));

static inline RealPair least_of_each(RealPair a, RealPair b) {
#ifdef __SSE2__
  return __builtin_ia32_minpd(a, b);
#else
  return (RealPair){a[0] < b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1]};
#endif
}

#endif
