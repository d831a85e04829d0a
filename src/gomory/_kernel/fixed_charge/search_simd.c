/* Depth-first branch and bound over units. Only `bound` closes a node or fixes a switch. */
#include "fixed_charge/search_simd.h"

#include <string.h>

#include "fixed_charge/simplex_simd.h"

#define HOPELESS 1e30

size_t units_node_size(int rows, int count) {
    return (size_t)6 * count + (size_t)(rows + 2) * padded(rows) + 4;
}

size_t units_scratch_size(int rows, int count) { return (size_t)9 * count + 3 * padded(rows); }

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
