/* Schoolbook arithmetic on limbs. The algorithms' letters are those of Knuth, The Art of Computer
 * Programming, volume 2, sections 4.3.1 and 4.5.2. */
#include "base/wide.h"

#include <stdlib.h>
#include <string.h>

enum { RESULT_WORK = 40, FIRST_ROOM = 64 };

typedef struct {
    Block *block; /* NULL for a result that was narrow. */
    int64_t work;
} Result;

static _Thread_local struct {
    ptrdiff_t count, room;
    Result *more; /* Those after the first. It is freed whenever the pool is empty. */
    Result first[FIRST_ROOM];
} pool;

int64_t wide_from_size = WIDE_LIMIT;

static int is_wide(int64_t a) { return llabs(a) >= WIDE_LIMIT && llabs(a) != INT64_MAX; }

static Block *block_of(int64_t handle) {
    return (Block *)(uintptr_t)((uint64_t)(llabs(handle) - WIDE_LIMIT) << 2);
}

/* The size of any number, as limbs. A narrow one is put in `own`. */
typedef struct {
    const uint64_t *limbs;
    int length;
} Size;

static Size size_of(int64_t a, uint64_t *own) {
    *own = (uint64_t)llabs(a);
    return is_wide(a) ? (Size){block_of(a)->limbs, block_of(a)->length} : (Size){own, a != 0};
}

static int length_of(int64_t a) { return is_wide(a) ? block_of(a)->length : a != 0; }

static void disown(Block *block) {
    if (!block) return;
    if (published(&block->owners) == 1 || fetch_add(&block->owners, -1) == 1) free(block);
}

static int add_to_pool(Block *block, int64_t work) {
    const ptrdiff_t place = pool.count - FIRST_ROOM;
    if (place == pool.room) {
        Result *more = realloc(pool.more, (2 * place + FIRST_ROOM) * sizeof(Result));
        if (!more) return -1;
        pool.more = more;
        pool.room = 2 * place + FIRST_ROOM;
    }
    *(place < 0 ? pool.first + pool.count : pool.more + place) = (Result){block, work};
    pool.count++;
    return 0;
}

ptrdiff_t wide_pool_size(void) { return pool.count; }

int64_t wide_release(ptrdiff_t mark) {
    int64_t work = 0;
    while (pool.count > mark) {
        const ptrdiff_t place = --pool.count - FIRST_ROOM;
        const Result result = place < 0 ? pool.first[pool.count] : pool.more[place];
        disown(result.block);
        work += result.work;
    }
    if (pool.more && !pool.count) {
        free(pool.more);
        pool.more = NULL;
        pool.room = 0;
    }
    return work;
}

int wide_replace(int64_t *slot, int64_t value) {
    if (is_wide(*slot) && add_to_pool(block_of(*slot), 0)) return -1;
    if (is_wide(value)) fetch_add(&block_of(value)->owners, 1);
    *slot = value;
    return 0;
}

void wide_drop(int64_t handle) { disown(block_of(handle)); }

/* A block of `length` limbs that starts with a size, and is zero beyond it. */
static Block *new_block(int length, Size start) {
    Block *block = malloc(sizeof(Block) + (size_t)length * 8);
    if (!block) return NULL;
    *block = (Block){1, length};
    for (int k = 0; k < length; k++) block->limbs[k] = k < start.length ? start.limbs[k] : 0;
    return block;
}

static int trimmed(const uint64_t *limbs, int length) {
    while (length && !limbs[length - 1]) length--;
    return length;
}

static int64_t finish(Block *block, int is_negative, int64_t work) {
    int64_t size = WIDE_LIMIT + (int64_t)((uintptr_t)block >> 2);
    block->length = trimmed(block->limbs, block->length);
    if (block->length < 2 && block->limbs[0] < (uint64_t)wide_from_size) {
        size = (int64_t)block->limbs[0];
        free(block);
        block = NULL;
    }
    if (!add_to_pool(block, RESULT_WORK + work)) return is_negative ? -size : size;
    free(block);
    return WIDE_FAILED;
}

static void negate(uint64_t *words, int length) {
    for (int k = 0, carry = 1; k < length; k++) {
        words[k] = ~words[k] + carry;
        carry &= !words[k];
    }
}

/* The same for a block in two's complement. */
static int64_t finish_signed(Block *block, int64_t work) {
    const int is_negative = (int64_t)block->limbs[block->length - 1] < 0;
    if (is_negative) negate(block->limbs, block->length);
    return finish(block, is_negative, work);
}

int64_t wide_read(const uint64_t *words, int length) {
    Block *block = new_block(length, (Size){words, length});
    return block ? finish_signed(block, length) : WIDE_FAILED;
}

void wide_write(uint64_t *words, int length, int64_t value) {
    uint64_t own;
    const Size size = size_of(value, &own);
    for (int k = 0; k < length; k++) words[k] = k < size.length ? size.limbs[k] : 0;
    if (value < 0) negate(words, length);
}

/* Add factor * a to `room` limbs, or take it away. Returns what is carried out of them. */
ALWAYS_INLINE uint64_t add_multiple(uint64_t *total, int room, Size a, uint64_t factor,
                                    int subtracts) {
    uint64_t carry = 0;
    int k = 0;
    for (; k < a.length; k++) {
        const uint128 term = (uint128)a.limbs[k] * factor + carry;
        carry = (uint64_t)(term >> 64);
        carry += subtracts ? __builtin_sub_overflow(total[k], (uint64_t)term, total + k)
                           : __builtin_add_overflow(total[k], (uint64_t)term, total + k);
    }
    for (; carry && k < room; k++) {
        carry = subtracts ? __builtin_sub_overflow(total[k], carry, total + k)
                          : __builtin_add_overflow(total[k], carry, total + k);
    }
    return carry;
}

/* One limb more than the longest term holds any sum of them, with its sign. */
int64_t wide_sum(int64_t start, const int64_t *left, const int64_t *right, const int *index,
                 int count) {
    uint64_t own[2];
    int length = length_of(start);
    int64_t work = length;
    for (int k = 0; k < count; k++) {
        const int term = length_of(left[k]) + length_of(right[index ? index[k] : k]);
        length = term > length ? term : length;
    }
    Block *block = new_block(++length, size_of(start, own));
    if (!block) return WIDE_FAILED;
    if (start < 0) negate(block->limbs, length);
    for (int k = 0; k < count; k++) {
        const int64_t a = left[k], b = right[index ? index[k] : k];
        const int swaps = length_of(a) < length_of(b);
        const Size longer = size_of(swaps ? b : a, own), shorter = size_of(swaps ? a : b, own + 1);
        for (int j = 0; j < shorter.length; j++) {
            uint64_t *total = block->limbs + j;
            if ((a < 0) != (b < 0)) add_multiple(total, length - j, longer, shorter.limbs[j], 1);
            else add_multiple(total, length - j, longer, shorter.limbs[j], 0);
        }
        work += 4 + (int64_t)longer.length * shorter.length;
    }
    return finish_signed(block, work);
}

/* The 64 bits that end `shift` bits below the top of limb k. */
static uint64_t bits_at(const uint64_t *limbs, int k, int shift) {
    return k < 0 ? 0 : limbs[k] << shift | (k && shift ? limbs[k - 1] >> (64 - shift) : 0);
}

/* Algorithm D, which shifts only the limbs that it guesses from. `rest` has a zero limb after its
 * `length`, and ends as the remainder. A guess is at most 1 too large. */
static void divide(uint64_t *quotient, uint64_t *rest, int length, Size b) {
    const int n = b.length, shift = __builtin_clzll(b.limbs[n - 1]);
    const uint64_t high = bits_at(b.limbs, n - 1, shift), low = bits_at(b.limbs, n - 2, shift);
    for (int j = length - n; j >= 0; j--) {
        uint64_t *part = rest + j;
        const uint128 top = (uint128)bits_at(part, n, shift) << 64 | bits_at(part, n - 1, shift);
        uint64_t guess = top >> 64 >= high ? UINT64_MAX : (uint64_t)(top / high);
        uint128 left = top - (uint128)guess * high;
        while (!(left >> 64) && (uint128)guess * low > (left << 64 | bits_at(part, n - 2, shift))) {
            guess--;
            left += high;
        }
        if (add_multiple(part, n + 1, b, guess, 1)) {
            guess--;
            add_multiple(part, n + 1, b, 1, 0);
        }
        if (quotient) quotient[j] = guess;
    }
}

/* Returns the remainder. `quotient` may be NULL. */
static uint64_t divide_by_limb(uint64_t *quotient, Size a, uint64_t b) {
    uint64_t rest = 0;
    for (int k = a.length - 1; k >= 0; k--) {
        const uint64_t digit = (uint64_t)(((uint128)rest << 64 | a.limbs[k]) / b);
        rest = a.limbs[k] - digit * b;
        if (quotient) quotient[k] = digit;
    }
    return rest;
}

int64_t wide_residue(int64_t a, int64_t b) {
    uint64_t own;
    const int64_t rest = (int64_t)divide_by_limb(NULL, size_of(a, &own), (uint64_t)b);
    return a < 0 && rest ? b - rest : rest;
}

static int64_t divide_by_narrow(int64_t a, int64_t b, int64_t *remainder) {
    uint64_t own, one = 1;
    const Size top = size_of(a, &own);
    Block *quotient = new_block(top.length + 1, (Size){0});
    if (!quotient) return WIDE_FAILED;
    *remainder = (int64_t)divide_by_limb(quotient->limbs, top, (uint64_t)b);
    if (a < 0 && *remainder) {
        add_multiple(quotient->limbs, quotient->length, (Size){&one, 1}, 1, 0);
        *remainder = b - *remainder;
    }
    return finish(quotient, a < 0, 6 * top.length);
}

int64_t wide_divide(int64_t a, int64_t b, int64_t *remainder) {
    if (!is_wide(b)) return divide_by_narrow(a, b, remainder);
    uint64_t own[2], one = 1;
    const Size top = size_of(a, own), bottom = size_of(b, own + 1);
    const int steps = top.length < bottom.length ? 0 : top.length - bottom.length + 1;
    Block *quotient = new_block(steps + 1, (Size){0});
    Block *rest = new_block(steps + bottom.length, top);
    if (!quotient || !rest) {
        free(quotient);
        free(rest);
        return WIDE_FAILED;
    }
    divide(quotient->limbs, rest->limbs, top.length, bottom);
    if (a < 0 && trimmed(rest->limbs, bottom.length)) {
        add_multiple(quotient->limbs, quotient->length, (Size){&one, 1}, 1, 0);
        add_multiple(rest->limbs, rest->length, bottom, 1, 1);
        negate(rest->limbs, rest->length);
    }
    if ((*remainder = finish(rest, 0, 0)) != WIDE_FAILED) {
        return finish(quotient, a < 0, steps * (int64_t)(10 + bottom.length));
    }
    free(quotient);
    return WIDE_FAILED;
}

/* Make as many of Euclid's steps as the first 61 bits of u >= v decide. False if that is none. */
static int take_sure_steps(uint64_t *u, uint64_t *v, int length) {
    const int shift = __builtin_clzll(u[length - 1]);
    int64_t x = bits_at(u, length - 1, shift) >> 3, y = bits_at(v, length - 1, shift) >> 3;
    int64_t a = 1, b = 0, c = 0, d = 1;
    while (y + c > 0 && y + d > 0 && (x + a) / (y + c) == (x + b) / (y + d)) {
        const int64_t times = (x + a) / (y + c);
        const int64_t next[3] = {a - times * c, b - times * d, x - times * y};
        a = c, b = d, x = y;
        c = next[0], d = next[1], y = next[2];
    }
    int128 first = 0, second = 0; /* Each cofactor is at most 2^61 in size. */
    for (int k = 0; b && k < length; k++, first >>= 64, second >>= 64) {
        first += (int128)a * u[k] + (int128)b * v[k];
        second += (int128)c * u[k] + (int128)d * v[k];
        u[k] = (uint64_t)first;
        v[k] = (uint64_t)second;
    }
    return b != 0;
}

/* Algorithm L, which is Lehmer's. */
int64_t wide_gcd(int64_t a, int64_t b) {
    uint64_t own[2];
    if (wide_compare(llabs(a), llabs(b)) < 0) return wide_gcd(b, a);
    const int room = length_of(a) + 1;
    Block *u = new_block(room, size_of(a, own)), *v = new_block(room, size_of(b, own + 1));
    for (int length = room, other; u && v && (other = trimmed(v->limbs, length));) {
        length = trimmed(u->limbs, length);
        if (length > 1 && take_sure_steps(u->limbs, v->limbs, length)) continue;
        if (length == 1) u->limbs[0] %= v->limbs[0];
        else divide(NULL, u->limbs, length, (Size){v->limbs, other});
        Block *const rest = u;
        u = v;
        v = rest;
    }
    const int has_room = u && v;
    free(v);
    if (has_room) return finish(u, 0, length_of(b) * (int64_t)(300 + 4 * room));
    free(u);
    return WIDE_FAILED;
}

int wide_compare(int64_t a, int64_t b) {
    uint64_t own[2];
    const Size first = size_of(a, own), second = size_of(b, own + 1);
    if ((a < 0) != (b < 0)) return a < 0 ? -1 : 1;
    int order = (first.length > second.length) - (first.length < second.length);
    for (int k = first.length - 1; !order && k >= 0; k--) {
        order = (first.limbs[k] > second.limbs[k]) - (first.limbs[k] < second.limbs[k]);
    }
    return a < 0 ? -order : order;
}

int64_t wide_bits(int64_t a) {
    uint64_t own;
    const Size size = size_of(a, &own);
    return a ? 64 * (int64_t)size.length - __builtin_clzll(size.limbs[size.length - 1]) : 0;
}

/* The last of the first 64 bits stands for all that follow, so they round as the whole does. */
double wide_mantissa(int64_t a, int *exponent) {
    uint64_t own;
    const Size size = size_of(a, &own);
    *exponent = (int)wide_bits(a) - 64;
    if (!a) return 0;
    const int top = size.length - 1, shift = __builtin_clzll(size.limbs[top]);
    const int has_more = top && (size.limbs[top - 1] << shift || trimmed(size.limbs, top - 1));
    const double mantissa = (double)(bits_at(size.limbs, top, shift) | has_more);
    return a < 0 ? -mantissa : mantissa;
}
