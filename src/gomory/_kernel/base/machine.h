/* What the kernel needs from the compiler beyond standard C. GCC and Clang both provide it. */
#ifndef GOMORY_MACHINE_H
#define GOMORY_MACHINE_H

#include <float.h>
#include <stdint.h>

/* Each proof in floats allows for the rounding of IEEE 754 doubles, in the order that it is
 * written, and relies on infinities and NaNs. A fused multiply-add only rounds less often. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    __FINITE_MATH_ONLY__
#error "gomory's proofs need IEEE arithmetic: build without -ffast-math, -Ofast and their parts"
#endif
#if FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "gomory's proofs need doubles without excess precision: build without -mfpmath=387"
#endif

typedef __int128 int128;
typedef unsigned __int128 uint128;

typedef double FourDoubles __attribute__((vector_size(32), may_alias));
typedef double EightDoubles __attribute__((vector_size(64), may_alias));
typedef int64_t FourIntegers __attribute__((vector_size(32), may_alias));
#define PICK(mask, yes, no) \
    ((FourDoubles)(((mask) & (FourIntegers)(yes)) | (~(mask) & (FourIntegers)(no))))

/* A function with this mark is compiled for each vector width, and one is chosen at run time. */
#if defined(EACH_VECTOR_WIDTH) /* The build has chosen one. */
#elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define EACH_VECTOR_WIDTH \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define EACH_VECTOR_WIDTH
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* One thread publishes a finished value; another that reads it sees all that was written before. */
#define publish(slot, value) __atomic_store_n(slot, value, __ATOMIC_RELEASE)
#define published(slot) __atomic_load_n(slot, __ATOMIC_ACQUIRE)
#define publish_first(slot, value) __sync_bool_compare_and_swap(slot, NULL, value)
#define claim_flag(flag) (!__atomic_exchange_n(flag, 1, __ATOMIC_ACQUIRE))
#define add_bits(slot, bits) __atomic_fetch_or(slot, bits, __ATOMIC_RELAXED)
#define fetch_add(slot, amount) __atomic_fetch_add(slot, amount, __ATOMIC_ACQ_REL)

ALWAYS_INLINE void publish_double(double *slot, double value) {
    __atomic_store(slot, &value, __ATOMIC_RELEASE);
}

ALWAYS_INLINE double published_double(double *slot) {
    double value;
    __atomic_load(slot, &value, __ATOMIC_ACQUIRE);
    return value;
}

#endif
