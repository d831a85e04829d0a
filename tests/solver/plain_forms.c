/* The SIMD loops beside their plain forms, on seeded numbers. It prints each check that fails.
 *
 * Most doubles here are small integers, so that the order of a sum cannot matter. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "frank/chain_table_simd.h"
#include "groups/region_simd.h"
#include "groups/residue_search_simd.h"
#include "lp/float_tableau_simd.h"
#include "proof/float_bound_simd.h"
#include "proof/integer_bound_simd.h"
#include "search/flips_simd.h"
#include "sparse/scans_simd.h"
#include "sparse/tableau_simd.h"
#include "tree/nodes_simd.h"

#define ALIGNED __attribute__((aligned(64)))
#define EACH(index, count) for (int index = 0; index < (count); index++)
#define CHECK(claim) (checks++, (claim) || printf("line %d: %s\n", __LINE__, #claim))

static uint64_t state = 1;
static long checks;

static int64_t between(int64_t low, int64_t high) {
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return low + (int64_t)(state % (uint64_t)(high - low + 1));
}

static void fill(double *values, int count, int most) {
    EACH(j, count) values[j] = between(-most, most);
}

static void check_pivot(int rows, int stride) {
    double ALIGNED before[6 * 32], after[6 * 32];
    const int row = between(1, rows), column = between(0, stride - 1);
    fill(before, (rows + 1) * stride, 9);
    const double pivot = before[row * stride + column] = between(0, 1) ? 4 : -2;
    memcpy(after, before, sizeof after);
    exchange(after, rows, stride, row, column);
    EACH(i, rows + 1) EACH(j, stride) {
        const double solved = j == column ? 1 / pivot : -before[row * stride + j] / pivot;
        const double kept = j == column ? 0 : before[i * stride + j];
        const double plain = i == row ? solved : kept + before[i * stride + column] * solved;
        CHECK(after[i * stride + j] == plain);
    }
}

static void check_rows(int stride) {
    double ALIGNED row[32], costs[32], direction[32], sum[32];
    double dot = 0, norm = 0, largest = 0, down = INFINITY, up = INFINITY, penalties[2];
    fill(row, stride, 9), fill(direction, stride, 1);
    EACH(j, stride) sum[j] = costs[j] = -direction[j] * between(1, 50);
    add_row_multiple(sum, 3, row, stride);
    EACH(j, stride) {
        CHECK(sum[j] == costs[j] + 3 * row[j]);
        dot += row[j] * costs[j];
        norm += direction[j] ? row[j] * row[j] : 0;
        largest = fmax(largest, fabs(costs[j]));
        if (row[j] * direction[j] < 0) down = fmin(down, fabs(costs[j] / row[j]));
        if (row[j] * direction[j] > 0) up = fmin(up, fabs(costs[j] / row[j]));
    }
    CHECK(dot_product(row, costs, stride) == dot);
    CHECK(movable_norm(row, direction, stride) == norm);
    CHECK(largest_cost(costs, direction, stride) == largest);
    unit_penalties(row, costs, direction, stride, penalties);
    CHECK(penalties[0] == down && penalties[1] == up);
    const int chosen = cheapest_column(row, costs, direction, 1, stride);
    CHECK(up == (chosen < 0 ? INFINITY : fabs(costs[chosen] / row[chosen])));
}

/* The multipliers are whole numbers of 53 bits, so doubles round the sum and int128 does not. */
static void check_dual_bound(int rows, int first) {
    double ALIGNED reduced[40] = {0}, lower[40] = {0}, upper[40] = {0}, matrix[5 * 32];
    double row_errors[5], sizes = 0, cost_size = 0;
    int128 exact[40], bound = 0;
    int width = first + 8, used = 0;
    fill(reduced, first, 1000), fill(matrix, rows * first, 1000);
    EACH(j, first) {
        upper[j] = between(0, 99), lower[j] = -between(0, upper[j]);
        cost_size += fabs(reduced[j]) * upper[j];
    }
    EACH(i, rows) {
        double size = 0;
        EACH(j, first) size += fabs(matrix[i * first + j]) * upper[j];
        upper[first + i] = between(0, size), lower[first + i] = -between(0, size);
        reduced[first + i] = between(0, 3) ? between(-(1LL << 53), 1LL << 53) : 0;
        row_errors[i] = dense_error(size, rows, width, 1);
        sizes += fabs(reduced[first + i]) * size;
    }
    EACH(j, width) {
        exact[j] = reduced[j];
        EACH(i, j < first ? rows : 0) {
            exact[j] -= (int128)reduced[first + i] * (int128)matrix[i * first + j];
        }
        bound += exact[j] * (int128)(exact[j] > 0 ? upper[j] : lower[j]);
    }
    const double safe = dense_dual_bound(reduced, matrix, rows, first, width, lower, upper,
                                         row_errors, dense_error(cost_size, rows, width, 0), &used);
    CHECK((int128)floor(safe) >= bound);
    CHECK(safe - (double)bound <= 1e-13 * (sizes + cost_size + 1));
}

static void check_switched_bound(int rows, int count) {
    double ALIGNED matrix[5 * 24], reduced[24], low[12], high[12], off[12], on[12], gains[12];
    double multipliers[5], row_errors[5], sizes = 1;
    int128 exact[24], bound = 0;
    EACH(k, count) {
        const int state = between(0, 3);
        low[k] = between(-99, 99), high[k] = low[k] + between(0, 999);
        off[k] = state == 0 ? -INFINITY : 0, on[k] = state == 1 ? -INFINITY : 0;
    }
    double cost_size = 0;
    EACH(j, 2 * count) {
        exact[j] = reduced[j] = between(-(1LL << 53), 1LL << 53);
        cost_size += fabs(reduced[j]) * (j < count ? fmax(-low[j], high[j]) : 1);
    }
    EACH(i, rows) {
        double size = 0;
        multipliers[i] = between(0, 3) ? between(-(1LL << 40), 1LL << 40) : 0;
        EACH(j, 2 * count) {
            const double entry = matrix[2 * i * count + j] = between(-(1 << 20), 1 << 20);
            exact[j] -= (int128)multipliers[i] * (int128)entry;
            size += fabs(entry) * (j < count ? fmax(-low[j], high[j]) : 1);
        }
        row_errors[i] = switched_error(size, rows, count);
        sizes += fabs(multipliers[i]) * size;
    }
    EACH(k, count) {
        const int128 gain = exact[count + k] + exact[k] * (int128)(exact[k] > 0 ? high : low)[k];
        bound += on[k] == 0 && (gain > 0 || off[k] != 0) ? gain : 0;
    }
    const double safe =
        switched_dual_bound(reduced, matrix, rows, count, multipliers, low, high, off, on,
                            row_errors, switched_error(cost_size, rows, count), gains);
    CHECK((int128)floor(safe) >= bound);
    CHECK(safe - (double)bound <= 1e-13 * (sizes + cost_size));
}

static void check_scans(int count) {
    double values[99], lower[99], upper[99], weights[99], best = 0;
    int places[100], next = 0, worst = -1;
    EACH(k, count) {
        values[k] = between(0, 4) ? 0 : between(-9, 9), weights[k] = 1 << between(0, 3);
        lower[k] = -between(0, 12), upper[k] = between(0, 12);
    }
    const int listed = list_nonzeros(values, count, 2, places);
    EACH(k, count) {
        const double excess = fmax(fmax(lower[k] - values[k], values[k] - upper[k]), 0);
        if (fabs(values[k]) > 2) CHECK(next < listed && places[next++] == k);
        if (excess * excess / weights[k] > best) best = excess * excess / weights[k], worst = k;
    }
    CHECK(next == listed);
    float scores[99 + 32];
    score_rows(scores, values, lower, upper, weights, count);
    CHECK(worst_row(scores, count) == worst);
    double *placed[] = {values, weights}, products = 0;
    const int changed = list_changes(lower, upper, placed, count, places);
    next = 0;
    EACH(k, count) {
        if (lower[k] != values[k] || upper[k] != weights[k]) CHECK(places[next++] == k);
        products += values[k] * upper[k];
    }
    CHECK(next == changed && sum_of_products(values, upper, count) == products);
}

static void check_dense_row(int count) {
    double rates[99], reduced[99], old[99], lower[99] = {0}, upper[99], ratios[99 + 32];
    double limit = INFINITY;
    signed char move[99];
    char is_basic[99], is_listed[99] = {0};
    int places[99];
    EACH(j, count) {
        move[j] = between(-1, 2), is_basic[j] = !move[j], rates[j] = between(-4, 4);
        reduced[j] = old[j] = move[j] * between(1, 20), upper[j] = between(1, 3);
        if (move[j] < 2 && -move[j] * rates[j] * upper[j] > 9) {
            limit = fmin(limit, -old[j] / rates[j]);
        }
    }
    const DenseRow row = {rates, reduced, lower, upper, move, ratios, 1e-10, count};
    for (int k = list_breakpoints(&row, 1, 9, places); k--;) is_listed[places[k]] = 1;
    take_row(reduced, 3, rates, is_basic, count);
    EACH(j, count) {
        const int can_enter = move[j] == 2 ? rates[j] != 0 : move[j] * rates[j] < 0;
        CHECK(is_listed[j] <= can_enter);
        CHECK(is_listed[j] >= (can_enter && (move[j] == 2 || -old[j] / rates[j] <= limit)));
        CHECK(reduced[j] == old[j] - 3 * rates[j] * !is_basic[j]);
    }
}

static void check_marked_tableau(int rows, int stride) {
    double ALIGNED entries[5 * 32], old[5 * 32], vector[32], sums[32] = {0};
    double weights[5], factors[5], values[33], products[5];
    uint64_t ALIGNED row_marks[5][4] = {0}, column_marks[32][4] = {0};
    int places[33], listed[5], offsets[33], count = 0;
    Cells cells = {entries, *row_marks, *column_marks, weights, stride, 4, 4, places, values, 0};
    const int row = between(0, rows - 1), column = between(0, stride - 1);
    EACH(i, rows) EACH(j, stride) {
        const double entry = i == row && j == column ? 1 : between(0, 3) ? 0 : between(-9, 9);
        entries[i * stride + j] = old[i * stride + j] = entry;
        row_marks[i][0] |= (uint64_t)(entry != 0) << j, column_marks[j][0] |= (entry != 0) << i;
        if (entry && i == row) places[cells.length++] = j;
        if (entry && j == column) listed[count++] = i, factors[i] = entry;
    }
    fill(vector, stride, 9);
    multiply_rows(&cells, rows, vector, products);
    add_marked_row(&cells, row, 3, sums);
    eliminate(&cells, row, column, 1, listed, count, factors, offsets);
    EACH(i, rows) {
        const double factor = i == row ? 0 : old[i * stride + column];
        double product = 0, weight = 1;
        EACH(j, stride) {
            const double before = old[i * stride + j], after = entries[i * stride + j];
            CHECK(after == (j == column && factor ? 0 : before) - factor * old[row * stride + j]);
            CHECK(!after || (row_marks[i][0] >> j & column_marks[j][0] >> i & 1));
            CHECK(sums[j] == 3 * old[row * stride + j]);
            product -= before * vector[j], weight += after * after;
        }
        CHECK(products[i] == product && weights[i] == weight);
    }
}

static void check_combination(int rows, int stride) {
    int64_t ALIGNED entries[5][32], total[32], weights[5];
    int64_t *lines[5];
    EACH(i, rows) {
        lines[i] = entries[i], weights[i] = between(-(1LL << 35), 1LL << 35);
        EACH(j, stride) entries[i][j] = between(-(1 << 24), 1 << 24);
    }
    combine_rows(total, weights, lines, rows, stride);
    EACH(j, stride) {
        EACH(i, rows) total[j] -= weights[i] * entries[i][j];
        CHECK(total[j] == 0);
    }
}

static void check_region(int rows) {
    int64_t ALIGNED terms[6 * 8], values[8], least[8], most[8], b[5];
    double steepness[8], steepest = 0;
    const BasicValues map = {rows, (rows + 4) / 4 * 4, 1 << 30, terms, least, most, steepness};
    int way = 0;
    EACH(k, 6 * 8) terms[k] = between(-(1 << 26), 1 << 26);
    EACH(i, rows) b[i] = between(-map.reach, map.reach);
    EACH(r, 8) least[r] = -between(0, 1LL << 56), most[r] = between(0, 1LL << 56);
    EACH(r, 8) steepness[r] = 1.0 / between(1, 9);
    const int found = way_out(&map, b, values);
    EACH(r, rows + 1) {
        int64_t value = terms[r];
        EACH(i, rows) value += b[i] * terms[(i + 1) * map.lanes + r];
        CHECK(values[r] == value);
        const double excess = fmax(least[r] - value, value - most[r]) * steepness[r];
        if (r && excess > steepest) steepest = excess, way = 2 * r + (value > most[r]);
    }
    CHECK(found == way);
}

static void check_residues(void) {
    const int64_t modulus = between(2, 1LL << 60), residue = between(0, modulus - 1);
    const uint64_t hash = 0x9E3779B97F4A7C15u;
    const uint8_t most = between(0, 255);
    uint8_t sums[BATCH], heads[BATCH], buckets[256];
    int64_t keys[BATCH];
    EACH(i, BATCH) keys[i] = between(0, modulus - 1), heads[i] = between(0, 255);
    EACH(k, 256) buckets[k] = between(0, 255);
    rough_sums(sums, keys, heads, buckets, residue, modulus, hash, 56);
    const uint64_t bits = sums_within(sums, most);
    EACH(i, BATCH) {
        const int sum = heads[i] + buckets[(residue - keys[i] + modulus) % modulus * hash >> 56];
        CHECK(sums[i] == (sum < 255 ? sum : 255));
        CHECK((bits >> i & 1) == (sums[i] <= most));
    }
}

static void check_lanes(int stride) {
    int64_t spread[5 * LANES], source[LANES], sum[LANES], rest[LANES], quotient[LANES];
    const int64_t divisor = between(1, 1LL << between(1, 49)), most = LANE_LIMIT / 8;
    uint8_t within[LANES];
    EACH(k, 5 * LANES) spread[k] = between(-most, most);
    const int64_t size = lanes_read(source, spread, stride);
    lanes_scale(sum, -3, source, 7), lanes_add(sum, 10, source);
    /* Multiples of the divisor and their neighbours are where a guess in floats goes wrong. */
    EACH(k, LANES) rest[k] = source[k] / divisor * divisor + k % 3 - 1, within[k] = k % 5 > 0;
    lanes_divide(quotient, rest, divisor), lanes_check(within, source, source[1], source[2]);
    EACH(k, LANES) {
        CHECK(source[k] == spread[k * stride] && source[k] <= size && -source[k] <= size);
        CHECK(sum[k] == 7 * source[k] + 7);
        CHECK(quotient[k] * divisor + rest[k] == source[k] / divisor * divisor + k % 3 - 1);
        CHECK(0 <= rest[k] && rest[k] < divisor);
        CHECK(within[k] == (k % 5 && source[1] <= source[k] && source[k] <= source[2]));
    }
    lanes_write(spread, stride, sum);
    EACH(k, LANES) CHECK(spread[k * stride] == sum[k]);
}

/* The room that a set of flips leaves in the objective, or -1 if it does not fit. */
static int32_t room_after(const FlipSets *sets, uint64_t flips) {
    for (int lane = sets->lanes - 1;; lane--) {
        int32_t room = sets->room[lane];
        EACH(j, sets->count) room -= flips >> j & 1 ? sets->uses[j][lane] : 0;
        if (room < 0 || !lane) return room < 0 ? -1 : room;
    }
}

static void check_flips(int lanes, int count) {
    FlipSets sets = {.lanes = lanes, .count = count, .budget = 1e9, .left = 1 << 20};
    int32_t best = -1;
    EACH(lane, lanes) {
        sets.room[lane] = between(-20, 60);
        EACH(j, count) sets.uses[j][lane] = between(-30, 30);
    }
    sets.costs[count] = INFINITY;
    const FlipSets given = sets;
    EACH(flips, 1 << count) best = fmax(best, room_after(&given, flips));
    list_tails(&sets);
    CHECK(try_sets(&sets));
    CHECK(best == (sets.found ? room_after(&given, sets.best) : -1));
}

static void check_sheets(int width) {
    struct {
        Sheet sheet;
        double lines[7 * SHEET_LANES];
    } chain[2] = {{{&chain[1].sheet}}};
    double ALIGNED point[6], values[2 * SHEET_LANES], least = INFINITY;
    Sieve sieve = {point, width};
    int count;
    fill(point, width, 99);
    EACH(k, 2) fill(chain[k].lines, (width + 1) * SHEET_LANES, 99);
    const double found = all_values(&chain[0].sheet, &sieve, 2, values, &count);
    EACH(k, 2 * SHEET_LANES) {
        const double *form = chain[k / SHEET_LANES].lines + k % SHEET_LANES;
        double value = form[SHEET_LANES];
        for (int term = 1; term < width; term++) {
            value += point[term] * form[(term + 1) * SHEET_LANES];
        }
        CHECK(values[k] == value * form[0]);
        least = fmin(least, values[k]);
    }
    CHECK(count == 2 * SHEET_LANES && found == least);
    CHECK(least_value(&chain[0].sheet, &sieve, -INFINITY) == least);
}

int main(void) {
    EACH(round, 2000) {
        const int rows = between(1, 5), stride = 8 * between(1, 4);
        check_pivot(rows, stride), check_rows(stride), check_dual_bound(rows, stride);
        check_switched_bound(between(1, 5), 4 * between(1, 3));
        check_scans(between(0, 99)), check_marked_tableau(rows, stride);
        check_dense_row(between(0, 99));
        check_combination(rows, stride), check_region(rows), check_residues(), check_lanes(rows);
        check_flips(between(2, FLIP_LANES), between(1, 9)), check_sheets(rows + 1);
        check_switched_bound(rows, 4 * between(1, 3)), check_scans(between(0, 99));
    }
    printf("%ld checks\n", checks);
}
