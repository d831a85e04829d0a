/* Depth-first branch and bound over units, by a dual simplex method whose basis has only the rows
 * that they share (Dantzig and Van Slyke's generalised upper bounds).
 *
 * Each unit rests at one corner, its key. A basic variable is the weight of another corner, and its
 * column is the step there from the key. Only `bound` closes a node or fixes a switch. */
#include "fixed_charge/search_simd.h"

#include <math.h>
#include <string.h>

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
#define HOPELESS 1e30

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

size_t units_node_size(int rows, int count) {
    return (size_t)6 * count + (size_t)(rows + 2) * padded(rows) + 4;
}

size_t units_scratch_size(int rows, int count) { return (size_t)9 * count + 3 * padded(rows); }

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

/* Set one switch. False if it is already set the other way. */
ALWAYS_INLINE int set_switch(Units *units, Node node, Scratch scratch, int unit, int on) {
    if ((on ? node.on : node.off)[unit] != 0) return 0;
    (on ? node.off : node.on)[unit] = -INFINITY;
    for (int place = -1; (place = next_basic(units, node, unit, place + 1)) < units->rows;) {
        if (is_on(units, node, unit) != on && is_allowed(node, unit, node.basics[place].corner)) {
            swap_key(units, node, place);
        }
    }
    for (int place = -1; (place = next_basic(units, node, unit, place + 1)) < units->rows;) {
        if (!is_allowed(node, unit, node.basics[place].corner)) {
            node.basics[place].corner = NO_CORNER;
        }
    }
    if (is_on(units, node, unit) != on) {
        const int corner = best_corner(units, node, unit);
        add_step(units, node, scratch.column, unit, corner);
        set_key(units, node, unit, corner);
        follow_keys(units, node, scratch);
    }
    units->work_left -= 10 + 4 * units->rows;
    return 1;
}

/* The same, with the equal units that must follow it. */
ALWAYS_INLINE int branch(Units *units, Node node, Scratch scratch, int unit, int on) {
    for (; unit >= 0; unit = (on ? units->earlier : units->later)[unit]) {
        if (!set_switch(units, node, scratch, unit, on)) return 0;
    }
    return 1;
}

/* No switch leaves its key's side at a loss of more than `margin`. */
ALWAYS_INLINE void fix_switches(Units *units, Node node, Scratch scratch, double margin) {
    const int count = units->count;
    margin += rounding_error(margin, 4);
    EACH(lane, count) {
        const Four gain = AT(scratch.gains, lane), key = AT(node.key, count + lane);
        const FourIntegers stays_on = (gain > margin) & (key > 0);
        const FourIntegers stays_off = (-gain > margin) & (key == 0);
        AT(node.off, lane) = PICK(stays_on, ALL(-INFINITY), AT(node.off, lane));
        AT(node.on, lane) = PICK(stays_off, ALL(-INFINITY), AT(node.on, lane));
    }
    for (int place = 0; place < units->rows; place++) {
        Basic *basic = &node.basics[place];
        if (basic->corner != NO_CORNER && !is_allowed(node, basic->unit, basic->corner)) {
            basic->corner = NO_CORNER;
        }
    }
    units->work_left -= 10 + count / 2 + 2 * units->rows;
}

/* How far a unit is on. `ray` gets the rows' weights in that. */
ALWAYS_INLINE double switch_value(const Units *units, Node node, Scratch scratch, int unit) {
    const int stride = padded(units->rows), on = is_on(units, node, unit);
    double value = on;
    EACH(row, stride) AT(scratch.ray, row) = ALL(0);
    for (int place = -1; (place = next_basic(units, node, unit, place + 1)) < units->rows;) {
        const double step = (node.basics[place].corner != CORNER_OFF) - on;
        EACH(row, stride) AT(scratch.ray, row) += step * AT(node.inverse, place * stride + row);
        value += step * node.values[place];
    }
    return value;
}

/* Choose by the product of what the first pivots in the children lose, and let the dearer one wait.
 * False if every switch is whole. */
ALWAYS_INLINE int choose(Units *units, Node node, Scratch scratch, double gap) {
    const double least = 1e-3 * gap + units->least_cost;
    double best = 0;
    for (int place = 0; place < units->rows; place++) {
        const int unit = node.basics[place].unit;
        if (node.off[unit] + node.on[unit] != 0) continue;
        if (next_basic(units, node, unit, 0) != place) continue;
        const double value = switch_value(units, node, scratch, unit);
        if (!(value > TOLERANCE && value < 1 - TOLERANCE)) continue;
        Four falls = ALL(1e-30), rises = ALL(1e-30);
        form_rates(units, scratch);
        scratch.rates[units->count + unit] -= 1;
        EACH(lane, units->count) score_lanes(units, node, scratch, lane, &falls, &rises);
        const double down = value / LARGEST(falls), up = (1 - value) / LARGEST(rises);
        const double score =
            (down > gap ? HOPELESS : down + least) * (up > gap ? HOPELESS : up + least);
        units->work_left -= 40 + 3 * units->count / 2;
        if (score > best) {
            best = score;
            *node.waiting = (Basic){unit, up > down ? CORNER_LOW : CORNER_OFF};
        }
    }
    return best > 0;
}

/* At a whole solution, a switch that is still free may hide a tie. False if there is none. */
ALWAYS_INLINE int choose_free(const Units *units, Node node, Scratch scratch) {
    for (int unit = 0; unit < units->first_row; unit++) {
        if (node.off[unit] + node.on[unit] != 0) continue;
        const int on = switch_value(units, node, scratch, unit) > 0.5;
        *node.waiting = (Basic){unit, on ? CORNER_OFF : CORNER_LOW};
        return 1;
    }
    return 0;
}

/* Keep a whole solution's setting, and drop those that it beats. False if there is no room. */
static int put_by(Units *units, Node node, Scratch scratch, double proven) {
    const int count = units->count;
    for (int index = units->setting_count - 1; index >= 0; index--) {
        if (units->bounds[index] >= units->cutoff) continue;
        const int last = --units->setting_count;
        units->bounds[index] = units->bounds[last];
        memmove(units->settings + index * count, units->settings + last * count, count);
    }
    if (units->setting_count == MOST_SETTINGS) return 0;
    char *setting = units->settings + units->setting_count * count;
    for (int unit = 0; unit < count; unit++) setting[unit] = is_on(units, node, unit);
    for (int place = 0; place < units->rows; place++) {
        const int unit = node.basics[place].unit;
        setting[unit] = switch_value(units, node, scratch, unit) > 0.5;
    }
    units->bounds[units->setting_count++] = proven;
    units->work_left -= 40 + count;
    return 1;
}

/* Whether the known optimum is in a node, and is still wanted. */
static int holds_known(const Units *units, Node node) {
    for (int unit = 0; unit < units->first_row; unit++) {
        if ((units->known[unit] ? node.on : node.off)[unit] != 0) return 0;
    }
    return units->known_objective >= units->cutoff;
}

static void report_loss(Units *units, const char *step) {
    if (!units->bad_step) units->bad_step = step;
}

/* OPEN if the node has been given a child that waits. */
ALWAYS_INLINE int examine(Units *units, Node node, Scratch scratch) {
    const int held = units->known && holds_known(units, node);
    double objective, proven;
    const int outcome = solve(units, node, scratch, &objective, &proven);
    if (held && outcome == UNITS_CLOSED) report_loss(units, "closing a node of fixed charges");
    if (outcome != UNITS_OPEN) return outcome;
    const int is_whole = !choose(units, node, scratch, proven - units->cutoff);
    if (is_whole && units->whole_objective) {
        units->cutoff = LARGER(units->cutoff, rint(objective) + 1);
        if (!put_by(units, node, scratch, proven)) return UNITS_FAILED;
        return proven < units->cutoff ? UNITS_CLOSED : UNITS_FAILED;
    }
    if (is_whole) {
        const double doubt = 2 * fabs(proven - objective) + 10 * units->least_cost;
        units->cutoff = LARGER(units->cutoff, objective - doubt - 1e-10 * fabs(objective));
    }
    fix_switches(units, node, scratch, proven - units->cutoff);
    if (held && units->known_objective >= units->cutoff && !holds_known(units, node)) {
        report_loss(units, "fixing a switch");
    }
    if (!is_whole || choose_free(units, node, scratch)) return UNITS_OPEN;
    return put_by(units, node, scratch, proven) ? UNITS_CLOSED : UNITS_FAILED;
}

EACH_VECTOR_WIDTH
int units_search(Units *units) {
    const Scratch scratch = scratch_of(units);
    const size_t bytes = units->node_size * sizeof(double);
    if (!units->depth) memcpy(node_at(units, ++units->depth).reduced, units->nodes, bytes);
    while (units->work_left > 0) {
        Node node = node_at(units, units->depth);
        const int outcome = examine(units, node, scratch);
        if (outcome == UNITS_FAILED || units->depth + 1 == units->levels) return UNITS_FAILED;
        if (outcome == UNITS_OPEN) {
            const Node child = node_at(units, ++units->depth);
            const Basic waiting = *node.waiting;
            memcpy(child.reduced, node.reduced, bytes);
            units->work_left -= 10 + (int64_t)units->node_size / 6;
            if (branch(units, child, scratch, waiting.unit, waiting.corner == CORNER_OFF)) continue;
        }
        do {
            if (!--units->depth) return UNITS_CLOSED;
            node = node_at(units, units->depth);
        } while (!branch(units, node, scratch, node.waiting->unit,
                         node.waiting->corner != CORNER_OFF));
    }
    return UNITS_OPEN;
}

EACH_VECTOR_WIDTH
int units_root(Units *units) {
    const int count = units->count, stride = padded(units->rows);
    const Node root = node_at(units, 0);
    const Scratch scratch = scratch_of(units);
    double objective;
    memset(root.reduced, 0, units->node_size * sizeof(double));
    memset(scratch.column, 0, 2 * stride * sizeof(double));
    memcpy(root.reduced, units->costs, 2 * count * sizeof(double));
    memcpy(root.off, units->off, count * sizeof(double));
    memcpy(root.on, units->on, count * sizeof(double));
    for (int unit = 0; unit < count; unit++) {
        set_key(units, root, unit, best_corner(units, root, unit));
    }
    for (int row = 0; row < units->rows; row++) {
        const int unit = units->first_row + row;
        const double range = units->high[unit] - units->low[unit];
        Four total = ALL(0);
        const double *entries = units->matrix + 2 * row * count;
        EACH(lane, 2 * count) total += AT(entries, lane) * AT(root.key, lane);
        scratch.column[row] = SUM(total);
        root.basics[row] = (Basic){unit, range > 0 ? CORNER_HIGH : NO_CORNER};
        root.inverse[row * stride + row] = -1 / (range > 0 ? range : units->scales[row]);
    }
    follow_keys(units, root, scratch);
    units->work_left -= 50 + count * (8 + units->rows / 2);
    units->cutoff = -INFINITY;
    units->depth = 0;
    return solve(units, root, scratch, &objective, &units->dual_bound);
}

int units_corner(const Units *units, int unit) {
    const Node root = node_at(units, 0);
    for (int place = 0; place < units->rows; place++) {
        if (root.basics[place].unit == unit) return NO_CORNER;
    }
    if (is_on(units, root, unit) && units->low[unit] < units->high[unit]) {
        return key_of(units, root, unit);
    }
    return root.reduced[unit] > 0 ? CORNER_HIGH : CORNER_LOW;
}
