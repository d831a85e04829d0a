/* A dual simplex method over units, whose basis has only the rows that they share (Dantzig and Van
 * Slyke's generalised upper bounds).
 *
 * Each unit rests at one corner, its key. A basic variable is the weight of another corner, and its
 * column is the step there from the key. Only `bound` proves anything. */
#pragma once

#include <math.h>

#include "fixed_charge/search_simd.h"
#include "proof/float_bound_simd.h"

typedef FourDoubles Four;

#define AT(line, lane) (*(Four *)((line) + (lane)))
#define ALL(value) ((Four){0, 0, 0, 0} + (value))
#define MOST(a, b) PICK((a) > (b), a, b)
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define LARGEST(v) LARGER(LARGER((v)[0], (v)[1]), LARGER((v)[2], (v)[3]))
#define SUM(v) (((v)[0] + (v)[1]) + ((v)[2] + (v)[3]))
#define EACH(lane, length) for (int lane = 0; lane < (length); lane += 4)

#define TOLERANCE 1e-9
#define LEAST_RATE 1e-9

/* A basic variable. With NO_CORNER its corner has been ruled out, and it must come to 0. */
typedef struct {
    int unit, corner;
} Basic;

/* A view of one node's memory. */
typedef struct {
    double *reduced, *key; /* Double lines. */
    double *off, *on;
    double *inverse; /* Of the basis, by basic variable. */
    double *values;
    Basic *basics;
    Basic *waiting; /* The child that waits has this unit OFF, or else on. */
} Node;

/* The same for the scratch space. */
typedef struct {
    double *rates;   /* A double line: some multiple of the rows. */
    double *reduced; /* A double line, */
    double *gains;   /* and a line, as `bound` leaves them. */
    double *ease;    /* A line for each corner: one over what it is worse than the key by, or 0. */
    double *scores;
    double *ray, *column, *solved; /* By row. */
} Scratch;

ALWAYS_INLINE int padded(int rows) { return (rows + 3) / 4 * 4; }

ALWAYS_INLINE Node node_at(const Units *units, int depth) {
    double *start = units->nodes + depth * units->node_size;
    const int count = units->count, stride = padded(units->rows);
    double *values = start + 6 * count + units->rows * stride;
    return (Node){
        .reduced = start, .key = start + 2 * count, .off = start + 4 * count,
        .on = start + 5 * count, .inverse = start + 6 * count, .values = values,
        .basics = (Basic *)(values + stride), .waiting = (Basic *)(values + 2 * stride),
    };
}

ALWAYS_INLINE Scratch scratch_of(const Units *units) {
    const int count = units->count, stride = padded(units->rows);
    double *start = units->scratch, *rest = start + 9 * count;
    return (Scratch){start, start + 2 * count, start + 4 * count, start + 5 * count,
                     start + 8 * count, rest, rest + stride, rest + 2 * stride};
}

ALWAYS_INLINE double amount_at(const Units *units, int unit, int corner) {
    return corner == CORNER_OFF ? 0 : (corner == CORNER_LOW ? units->low : units->high)[unit];
}

ALWAYS_INLINE int is_on(const Units *units, Node node, int unit) {
    return node.key[units->count + unit] != 0;
}

ALWAYS_INLINE int key_of(const Units *units, Node node, int unit) {
    if (!is_on(units, node, unit)) return CORNER_OFF;
    return node.key[unit] == units->low[unit] ? CORNER_LOW : CORNER_HIGH;
}

ALWAYS_INLINE void set_key(const Units *units, Node node, int unit, int corner) {
    node.key[unit] = amount_at(units, unit, corner);
    node.key[units->count + unit] = corner != CORNER_OFF;
}

/* A double line times the step from a unit's key to a corner. */
ALWAYS_INLINE double along(const Units *units, Node node, const double *line, int unit,
                           int corner) {
    const int other = units->count + unit;
    return line[unit] * (amount_at(units, unit, corner) - node.key[unit]) +
           line[other] * ((corner != CORNER_OFF) - node.key[other]);
}

ALWAYS_INLINE int is_allowed(Node node, int unit, int corner) {
    return (corner == CORNER_OFF ? node.off : node.on)[unit] == 0;
}

ALWAYS_INLINE int best_corner(const Units *units, Node node, int unit) {
    const int corner = node.reduced[unit] > 0 ? CORNER_HIGH : CORNER_LOW;
    const double gain =
        node.reduced[units->count + unit] + node.reduced[unit] * amount_at(units, unit, corner);
    return gain + node.on[unit] > node.off[unit] ? corner : CORNER_OFF;
}

/* The first of a unit's basic variables from `place` on, or `rows`. It has at most two. */
ALWAYS_INLINE int next_basic(const Units *units, Node node, int unit, int place) {
    while (place < units->rows &&
           (node.basics[place].unit != unit || node.basics[place].corner == NO_CORNER)) {
        place++;
    }
    return place;
}

ALWAYS_INLINE void add_step(const Units *units, Node node, double *column, int unit, int corner) {
    for (int row = 0; row < units->rows; row++) {
        column[row] += along(units, node, units->matrix + 2 * row * units->count, unit, corner);
    }
}

/* Multiply `column` by the inverse, and clear it. */
ALWAYS_INLINE void solve_column(Units *units, Node node, Scratch scratch) {
    const int stride = padded(units->rows);
    for (int place = 0; place < units->rows; place++) {
        Four total = ALL(0);
        EACH(row, stride) total += AT(node.inverse, place * stride + row) * AT(scratch.column, row);
        scratch.solved[place] = SUM(total);
    }
    EACH(row, stride) AT(scratch.column, row) = ALL(0);
    units->work_left -= 10 + units->rows * (6 + stride / 4);
}

/* The keys have moved by `column`, which the basic variables must make up for. */
ALWAYS_INLINE void follow_keys(Units *units, Node node, Scratch scratch) {
    solve_column(units, node, scratch);
    EACH(place, units->rows) AT(node.values, place) -= AT(scratch.solved, place);
}

/* Make a basic corner its unit's key, and the old key basic. */
ALWAYS_INLINE void swap_key(const Units *units, Node node, int place) {
    const int stride = padded(units->rows), unit = node.basics[place].unit;
    const int corner = node.basics[place].corner;
    double *own = node.inverse + place * stride;
    int other = next_basic(units, node, unit, 0);
    if (other == place) other = next_basic(units, node, unit, place + 1);
    EACH(row, stride) AT(own, row) = -AT(own, row);
    node.values[place] = 1 - node.values[place];
    if (other < units->rows) {
        EACH(row, stride) AT(own, row) -= AT(node.inverse, other * stride + row);
        node.values[place] -= node.values[other];
    }
    node.basics[place].corner = key_of(units, node, unit);
    set_key(units, node, unit, corner);
}

/* A proven bound on `costed` times the objective. */
ALWAYS_INLINE double bound(Units *units, Node node, Scratch scratch, double costed,
                           const double *multipliers) {
    EACH(lane, 2 * units->count) AT(scratch.reduced, lane) = costed * AT(units->costs, lane);
    units->work_left -= 20 + units->count * (4 + units->rows) / 4;
    return switched_dual_bound(scratch.reduced, units->matrix, units->rows, units->count,
                               multipliers, units->low, units->high, node.off, node.on,
                               units->row_errors, costed * units->cost_error, scratch.gains);
}

/* Set `ease`, and return the objective. */
ALWAYS_INLINE double price(Units *units, Node node, Scratch scratch) {
    const int count = units->count;
    Four total = ALL(0);
    EACH(lane, count) {
        const Four slope = AT(node.reduced, lane), charge = AT(node.reduced, count + lane);
        const Four key = slope * AT(node.key, lane) + charge * AT(node.key, count + lane);
        const Four low = key - charge - slope * AT(units->low, lane);
        const Four high = key - charge - slope * AT(units->high, lane);
        const Four off = units->least_cost - AT(node.off, lane);
        const Four on = units->least_cost - AT(node.on, lane);
        AT(scratch.ease, lane) = 1 / (MOST(key, ALL(0)) + off);
        AT(scratch.ease, count + lane) = 1 / (MOST(low, ALL(0)) + on);
        AT(scratch.ease, 2 * count + lane) = 1 / (MOST(high, ALL(0)) + on);
        total += key;
    }
    for (int place = 0; place < units->rows; place++) {
        const Basic basic = node.basics[place];
        if (basic.corner != NO_CORNER) scratch.ease[basic.corner * count + basic.unit] = 0;
    }
    units->work_left -= 10 + 2 * count + 2 * units->rows;
    return SUM(total);
}

/* Set `rates` to `ray` times the rows. */
ALWAYS_INLINE void form_rates(Units *units, Scratch scratch) {
    const int width = 2 * units->count;
    for (int lane = 0; lane < width; lane += 8) {
        Four first = ALL(0), second = ALL(0);
        for (int row = 0; row < units->rows; row++) {
            first += scratch.ray[row] * AT(units->matrix, row * width + lane);
            second += scratch.ray[row] * AT(units->matrix, row * width + lane + 4);
        }
        AT(scratch.rates, lane) = first;
        AT(scratch.rates, lane + 4) = second;
    }
    units->work_left -= 10 + units->count * (2 + units->rows) / 4;
}

/* For four units: how far a unit of cost goes along `rates` at best, each way. */
ALWAYS_INLINE void score_lanes(const Units *units, Node node, Scratch scratch, int lane, Four *up,
                               Four *down) {
    const int count = units->count;
    const Four slope = AT(scratch.rates, lane), charge = AT(scratch.rates, count + lane);
    const Four key = slope * AT(node.key, lane) + charge * AT(node.key, count + lane);
    const Four rates[3] = {-key, charge + slope * AT(units->low, lane) - key,
                           charge + slope * AT(units->high, lane) - key};
    for (int corner = 0; corner < 3; corner++) {
        const Four ease = AT(scratch.ease, corner * count + lane);
        const Four rise = (rates[corner] - LEAST_RATE) * ease;
        const Four fall = (-rates[corner] - LEAST_RATE) * ease;
        *up = MOST(rise, *up);
        *down = MOST(fall, *down);
    }
}

/* The same upwards for one unit, whose key may have changed. Returns the corner, or NO_CORNER. */
ALWAYS_INLINE int score_unit(const Units *units, Node node, Scratch scratch, int unit) {
    int best = NO_CORNER;
    scratch.scores[unit] = 0;
    for (int corner = 0; corner < 3; corner++) {
        const double cost = -along(units, node, node.reduced, unit, corner);
        const double rate = along(units, node, scratch.rates, unit, corner) - LEAST_RATE;
        const double score = rate / (LARGER(cost, 0) + units->least_cost);
        if (scratch.ease[corner * units->count + unit] > 0 && score > scratch.scores[unit]) {
            scratch.scores[unit] = score;
            best = corner;
        }
    }
    return best;
}

/* The unit with the highest score, or -1 if none is positive. */
ALWAYS_INLINE int best_unit(Units *units, Scratch scratch) {
    Four best = ALL(0), places = ALL(-1), here = {0, 1, 2, 3};
    EACH(lane, units->count) {
        const Four score = AT(scratch.scores, lane);
        places = PICK(score > best, here, places);
        best = MOST(score, best);
        here += 4;
    }
    places = PICK(best == LARGEST(best), places, ALL(-1));
    units->work_left -= 50 + units->count / 2;
    return (int)LARGEST(places);
}

/* The basic variable that is furthest out, by the steepest edge; or -1. A key with a negative
 * weight is made basic first. */
ALWAYS_INLINE int leaving_place(Units *units, Node node) {
    const int stride = padded(units->rows);
    double best = 0;
    int chosen = -1;
    for (int place = 0; place < units->rows; place++) {
        const Basic basic = node.basics[place];
        if (basic.corner == NO_CORNER || node.values[place] < 0.5) continue;
        int other = next_basic(units, node, basic.unit, 0);
        if (other == place) other = next_basic(units, node, basic.unit, place + 1);
        if (node.values[place] + (other < units->rows ? node.values[other] : 0) > 1 + TOLERANCE) {
            swap_key(units, node, place);
        }
    }
    for (int place = 0; place < units->rows; place++) {
        const double value = node.values[place];
        const double excess = node.basics[place].corner == NO_CORNER ? fabs(value) : -value;
        if (!(excess > TOLERANCE)) continue;
        Four squares = ALL(0);
        EACH(row, stride) {
            const Four entry = AT(node.inverse, place * stride + row) * AT(units->scales, row);
            squares += entry * entry;
        }
        if (excess * excess > best * SUM(squares)) {
            best = excess * excess / SUM(squares);
            chosen = place;
        }
    }
    units->work_left -= 10 + units->rows * (8 + stride / 4);
    return chosen;
}

ALWAYS_INLINE void exchange(Units *units, Node node, Scratch scratch, int place, Basic entering) {
    const int stride = padded(units->rows);
    double *own = node.inverse + place * stride;
    add_step(units, node, scratch.column, entering.unit, entering.corner);
    solve_column(units, node, scratch);
    const double scale = 1 / scratch.solved[place], step = node.values[place] * scale;
    EACH(row, stride) AT(own, row) *= scale;
    for (int other = 0; other < units->rows; other++) {
        const double factor = other == place ? 0 : scratch.solved[other];
        EACH(row, stride) AT(node.inverse, other * stride + row) -= factor * AT(own, row);
        node.values[other] -= factor * step;
    }
    node.values[place] = step;
    node.basics[place] = entering;
    units->work_left -= 30 + units->rows * (4 + stride / 4);
}

/* One pivot, in which units that are too small to make up the excess move to other keys. */
ALWAYS_INLINE int pivot(Units *units, Node node, Scratch scratch, int place) {
    const int stride = padded(units->rows);
    const double way = node.values[place] < 0 ? -1 : 1;
    double excess = fabs(node.values[place]);
    int unit, corner = NO_CORNER, flips = 0;
    EACH(row, stride) AT(scratch.ray, row) = way * AT(node.inverse, place * stride + row);
    form_rates(units, scratch);
    EACH(lane, units->count) {
        Four up = ALL(0), down = ALL(0);
        score_lanes(units, node, scratch, lane, &up, &down);
        AT(scratch.scores, lane) = up;
    }
    units->work_left -= 10 + units->count;
    while ((unit = best_unit(units, scratch)) >= 0) {
        if ((corner = score_unit(units, node, scratch, unit)) == NO_CORNER) continue;
        const double rate = along(units, node, scratch.rates, unit, corner);
        if (!(excess > rate + TOLERANCE) || next_basic(units, node, unit, 0) < units->rows) break;
        add_step(units, node, scratch.column, unit, corner);
        set_key(units, node, unit, corner);
        score_unit(units, node, scratch, unit);
        excess -= rate;
        flips++;
    }
    if (flips) follow_keys(units, node, scratch);
    if (unit < 0) {
        EACH(row, stride) AT(scratch.ray, row) = -AT(scratch.ray, row);
        return bound(units, node, scratch, 0, scratch.ray) < 0 ? UNITS_CLOSED : UNITS_FAILED;
    }
    const double cost = -along(units, node, node.reduced, unit, corner);
    const double step = LARGER(cost, 0) / along(units, node, scratch.rates, unit, corner);
    EACH(lane, 2 * units->count) AT(node.reduced, lane) += step * AT(scratch.rates, lane);
    exchange(units, node, scratch, place, (Basic){unit, corner});
    return UNITS_OPEN;
}

/* The dual simplex method. An open node is left with its `ease`, `gains` and proven bound. */
ALWAYS_INLINE int solve(Units *units, Node node, Scratch scratch, double *objective,
                        double *proven) {
    for (int turns = 50 + 20 * units->rows + units->count; turns; turns--) {
        const int place = leaving_place(units, node);
        *objective = price(units, node, scratch);
        if (place < 0 || *objective < units->cutoff) {
            *proven = bound(units, node, scratch, 1, node.reduced + units->first_row);
            if (*proven < units->cutoff) return UNITS_CLOSED;
            if (place < 0) return *proven < INFINITY ? UNITS_OPEN : UNITS_FAILED;
        }
        const int outcome = pivot(units, node, scratch, place);
        if (outcome != UNITS_OPEN) return outcome;
    }
    return UNITS_FAILED;
}
