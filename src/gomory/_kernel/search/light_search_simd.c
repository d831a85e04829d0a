/* Depth-first branch and bound on a small dense tableau in doubles, with nothing else.
 *
 * Only `bound` closes a node or tightens a bound, and a solution is checked in exact sums.
 * The tableau merely suggests the multipliers. Doubles cannot hold the solutions of a mixed
 * program, so those nodes are put by for the caller. */
#include "search/light_search_simd.h"

#include <math.h>
#include <string.h>

#include "proof/float_bound_simd.h"

typedef FourDoubles Four;
typedef FourIntegers Mask;

#define AT(line, lane) (*(Four *)((line) + (lane)))
#define ALL(value) ((Four){0, 0, 0, 0} + (value))
#define MOST(a, b) PICK((a) > (b), a, b)
#define SIZE(a) ((Four)((Mask)(a) & INT64_MAX))
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define LARGEST(v) LARGER(LARGER((v)[0], (v)[1]), LARGER((v)[2], (v)[3]))
#define EACH(lane) for (int lane = 0; lane < width; lane += 4)

#define TOLERANCE 1e-6
#define NOISE 1e-11
#define ROUNDER 0x1.8p52 /* Adding and taking away this rounds a smaller number to an integer. */
#define HOPELESS 1e30
#define LEAST_DOUBT 1e-4 /* More than the caller loses by rounding `cutoff` to a fraction. */

/* A node is these lines, and then the basic variables' values, their numbers, and a `State`.
 * A row of the tableau adds up to 0 at every point, and has 1 for its basic variable. */
enum {
    LOWER,
    UPPER,
    SIDE, /* 1 for a variable at its lower bound, -1 at its upper; 0 if it cannot move. */
    COSTS,
    FIRST_ROW
};

typedef struct {
    double objective;
    double limit; /* The child that waits has this bound, */
    int row;      /* on this row's variable, */
    int way;      /* which is 1 for a lower bound. */
} State;

ALWAYS_INLINE double *line_of(double *node, int width, int line) {
    return node + (size_t)line * width;
}

ALWAYS_INLINE double *values_of(const Light *light, double *node, int width) {
    return line_of(node, width, FIRST_ROW + light->rows);
}

ALWAYS_INLINE int64_t *basics_of(const Light *light, double *node, int width) {
    return (int64_t *)(values_of(light, node, width) + light->rows);
}

ALWAYS_INLINE State *state_of(const Light *light, double *node, int width) {
    return (State *)(basics_of(light, node, width) + light->rows);
}

size_t light_node_size(int rows, int width) {
    return ((size_t)(FIRST_ROW + rows) * width + 2 * rows + sizeof(State) / 8 + 3) / 4 * 4;
}

void light_reset(Light *light) {
    const int width = light->width;
    double *root = light->nodes;
    memset(root, 0, light->node_size * sizeof(double));
    memcpy(line_of(root, width, COSTS), light->costs, width * sizeof(double));
    for (int row = 0; row < light->rows; row++) {
        double *entries = line_of(root, width, FIRST_ROW + row);
        for (int j = 0; j < light->columns; j++) {
            entries[j] = -light->matrix[(size_t)row * light->first_row + j];
        }
        entries[light->first_row + row] = 1;
        basics_of(light, root, width)[row] = light->first_row + row;
    }
    light->pivots = 0;
}

void light_reprice(Light *light) {
    const int width = light->width;
    double *root = light->nodes, *costs = line_of(root, width, COSTS);
    memcpy(costs, light->costs, width * sizeof(double));
    for (int row = 0; row < light->rows; row++) {
        const double cost = light->costs[basics_of(light, root, width)[row]];
        const double *entries = line_of(root, width, FIRST_ROW + row);
        if (cost != 0) EACH(lane) AT(costs, lane) -= cost * AT(entries, lane);
    }
    for (int row = 0; row < light->rows; row++) costs[basics_of(light, root, width)[row]] = 0;
}

/* A proven bound on `costed` times the objective. The multipliers are the activities' part of
 * `costed * costs + weight * entries`. It leaves all the coefficients in `reduced`. */
ALWAYS_INLINE double bound(Light *light, double *node, int width, double costed,
                           const double *entries, double weight) {
    const int first = light->first_row;
    const double *costs = line_of(node, width, COSTS);
    double *reduced = light->reduced;
    int used = 0;
    for (int lane = 0; lane < first; lane += 4) AT(reduced, lane) = costed * AT(light->costs, lane);
    for (int lane = first; lane < width; lane += 4) {
        AT(reduced, lane) = costed * AT(costs, lane) + weight * AT(entries, lane);
    }
    const double total = dense_dual_bound(
        reduced, light->matrix, light->rows, first, width, line_of(node, width, LOWER),
        line_of(node, width, UPPER), light->row_errors, costed * light->cost_error, &used);
    light->work_left -= 12 + width / 3 + used * (2 + first / 10);
    return total;
}

/* No variable leaves its best bound by more than `margin` pays for, at the costs in `reduced`. */
ALWAYS_INLINE void tighten(Light *light, double *node, int width, double margin) {
    double *lower = line_of(node, width, LOWER), *upper = line_of(node, width, UPPER);
    double *side = line_of(node, width, SIDE);
    margin += rounding_error(margin, 8);
    EACH(lane) {
        const Four cost = -AT(light->reduced, lane) * AT(side, lane);
        const Four range = AT(upper, lane) - AT(lower, lane);
        const Mask cut = cost * range * AT(light->whole, lane) > margin;
        const Four steps = (margin / PICK(cut, cost, ALL(1)) - (0.5 - 1e-9) + ROUNDER) - ROUNDER;
        const Four loss = PICK(cut & (steps < range), range - steps, ALL(0));
        AT(upper, lane) -= PICK(AT(side, lane) > 0, loss, ALL(0));
        AT(lower, lane) += PICK(AT(side, lane) < 0, loss, ALL(0));
        AT(side, lane) = PICK(loss < range, AT(side, lane), ALL(0));
    }
}

/* For each variable that can move: its side over its reduced cost. */
ALWAYS_INLINE void invert_costs(Light *light, double *node, int width) {
    EACH(lane) {
        const Four side = AT(node, SIDE * width + lane);
        const Four cost = -AT(node, COSTS * width + lane) * side;
        const Four least = light->least_cost * AT(light->units, lane);
        AT(light->inverse, lane) = side / (MOST(cost, ALL(0)) + least);
    }
    light->work_left -= 4 + width / 2;
}

/* How far a unit of cost moves a row's variable at best: down, and up. */
ALWAYS_INLINE void rates(const Light *light, const double *entries, int width,
                         double *down_and_up) {
    Four down = ALL(0), up = ALL(0);
    EACH(lane) {
        const Four rate = AT(entries, lane) * AT(light->inverse, lane);
        down = MOST(rate, down);
        up = MOST(-rate, up);
    }
    down_and_up[0] = LARGEST(down);
    down_and_up[1] = LARGEST(up);
}

/* The ratio test: the variable that moves a row's one `way` proven cheaply, or -1. */
ALWAYS_INLINE int cheapest(const Light *light, const double *entries, int width, int way) {
    Four best = ALL(0), places = ALL(-1), here = {0, 1, 2, 3};
    EACH(lane) {
        const Four rate = (double)-way * AT(entries, lane) * AT(light->inverse, lane);
        const Mask better = rate > best;
        best = PICK(better, rate, best);
        places = PICK(better, here, places);
        here += 4;
    }
    const double largest = LARGEST(best);
    places = PICK(best == largest, places, ALL(-1));
    return (int)LARGEST(places);
}

ALWAYS_INLINE void move(const Light *light, double *node, int width, int variable, double step) {
    const double *entry = line_of(node, width, FIRST_ROW) + variable;
    double *values = values_of(light, node, width);
    for (int row = 0; row < light->rows; row++, entry += width) values[row] -= step * *entry;
    state_of(light, node, width)->objective += step * node[COSTS * width + variable];
}

ALWAYS_INLINE void pivot(Light *light, double *node, int width, int row, int entering) {
    double *solved = line_of(node, width, FIRST_ROW + row);
    const double scale = 1 / solved[entering];
    int changed = 0;
    EACH(lane) AT(solved, lane) *= scale;
    for (int line = COSTS; line < FIRST_ROW + light->rows; line++) {
        double *entries = line_of(node, width, line);
        const double factor = entries[entering];
        if (factor == 0 || entries == solved) continue;
        EACH(lane) {
            const Four before = AT(entries, lane), after = before - factor * AT(solved, lane);
            AT(entries, lane) = PICK(SIZE(after) > NOISE * SIZE(before), after, ALL(0));
        }
        changed++;
    }
    light->work_left -= 15 + 2 * light->rows + changed * (2 + width / 6);
}

/* The row that is furthest outside its bounds, with the `way` that it must go; or -1. */
ALWAYS_INLINE int leaving_row(const Light *light, double *node, int width, int *way) {
    const double *values = values_of(light, node, width);
    const int64_t *basics = basics_of(light, node, width);
    double largest = 0;
    int chosen = -1;
    for (int row = 0; row < light->rows; row++) {
        const double below = node[LOWER * width + basics[row]] - values[row];
        const double excess = LARGER(below, values[row] - node[UPPER * width + basics[row]]);
        const double score = (excess - TOLERANCE) * light->units[basics[row]];
        chosen = score > largest ? row : chosen;
        largest = LARGER(score, largest);
    }
    if (chosen >= 0) *way = values[chosen] < node[LOWER * width + basics[chosen]] ? 1 : -1;
    return chosen;
}

/* The dual simplex method. `inverse` is up to date afterwards, and before if `inverted`. */
ALWAYS_INLINE int solve(Light *light, double *node, int width, int inverted) {
    double *lower = line_of(node, width, LOWER), *upper = line_of(node, width, UPPER);
    double *side = line_of(node, width, SIDE), *costs = line_of(node, width, COSTS);
    double *values = values_of(light, node, width);
    State *state = state_of(light, node, width);
    int row, way = 0;
    for (int turns = 20 + 4 * width; turns && light->work_left > 0; turns--, inverted = 0) {
        if (!inverted) invert_costs(light, node, width);
        if ((row = leaving_row(light, node, width, &way)) < 0) return LIGHT_OPEN;
        const double *entries = line_of(node, width, FIRST_ROW + row);
        const int leaving = (int)basics_of(light, node, width)[row];
        const double target = way > 0 ? lower[leaving] : upper[leaving];
        for (;;) {
            const int entering = cheapest(light, entries, width, way);
            light->work_left -= 12 + width / 3 + light->rows;
            if (entering < 0) {
                const int empty = bound(light, node, width, 0, entries, -way) < 0;
                return empty ? LIGHT_CLOSED : LIGHT_FAILED;
            }
            const double step = (values[row] - target) / entries[entering];
            const double range = upper[entering] - lower[entering], at = side[entering];
            if (state->objective + step * costs[entering] < light->cutoff - 0.01) {
                const double weight = -costs[entering] / entries[entering];
                const double proven = bound(light, node, width, 1, entries, weight);
                if (proven < light->cutoff) return LIGHT_CLOSED;
            }
            if (fabs(step) > range + TOLERANCE) { /* Too short: it flips to its other bound. */
                move(light, node, width, entering, at * range);
                side[entering] = -at;
                light->inverse[entering] = 0;
                continue;
            }
            move(light, node, width, entering, step);
            values[row] = (at > 0 ? lower[entering] : upper[entering]) + step;
            basics_of(light, node, width)[row] = entering;
            side[entering] = 0;
            side[leaving] = lower[leaving] < upper[leaving] ? way : 0;
            pivot(light, node, width, row, entering);
            light->pivots += node == light->nodes;
            break;
        }
    }
    return LIGHT_FAILED;
}

/* Take the node's solution, rounded, if it is feasible and wanted. Every sum is exact. */
ALWAYS_INLINE void offer(Light *light, double *node, int width) {
    const int first = light->first_row;
    double *x = light->weights;
    double objective = 0;
    for (int j = 0; j < first; j++) x[j] = node[(node[SIDE * width + j] < 0) * width + j];
    for (int row = 0; row < light->rows; row++) {
        const int64_t j = basics_of(light, node, width)[row];
        if (j >= first) continue;
        x[j] = (values_of(light, node, width)[row] + ROUNDER) - ROUNDER;
        if (!(light->lower[j] <= x[j] && x[j] <= light->upper[j])) return;
    }
    light->work_left -= 20 + first + light->rows * (4 + first / 8);
    for (int row = -1; row < light->rows; row++) {
        const double *entries = row < 0 ? light->costs : light->matrix + (size_t)row * first;
        Four total = ALL(0);
        for (int lane = 0; lane < first; lane += 4) total += AT(entries, lane) * AT(x, lane);
        const double sum = (total[0] + total[1]) + (total[2] + total[3]);
        objective = row < 0 ? sum : objective;
        if (row < 0 ? sum < light->cutoff
                    : sum < light->lower[first + row] || sum > light->upper[first + row]) return;
    }
    memcpy(light->best, x, first * sizeof *x);
    light->cutoff = objective + 1;
    light->found = 1;
}

/* Put a node by, and want only what can match its solution if that is whole. The caller must see
 * that a solution reaches `cutoff`. False if there is no room. */
static int put_by(Light *light, double *node, double proven, int is_whole) {
    const int width = light->width;
    const double objective = state_of(light, node, width)->objective;
    const double doubt = 2 * fabs(proven - objective) + 1e-10 * fabs(objective) + LEAST_DOUBT;
    if (is_whole && light->whole_objective) {
        light->cutoff = LARGER(light->cutoff, rint(objective) + 1);
    } else if (is_whole) {
        light->cutoff = LARGER(light->cutoff, objective - doubt);
        light->tie = LARGER(light->tie, objective + 1e-10 * fabs(objective) + 1e-9);
    }
    Leaf *const leaves = light->leaves;
    for (int index = light->leaf_count - 1; index >= 0; index--) {
        if (leaves[index].dual_bound + light->whole_objective >= light->cutoff) continue;
        const Leaf beaten = leaves[index];
        leaves[index] = leaves[--light->leaf_count];
        leaves[light->leaf_count] = beaten;
    }
    if (light->leaf_count == MOST_LEAVES) return 0;
    Leaf *leaf = &leaves[light->leaf_count++];
    leaf->dual_bound = proven;
    leaf->is_whole = is_whole;
    memcpy(leaf->lower, line_of(node, width, LOWER), width * sizeof(double));
    memcpy(leaf->upper, line_of(node, width, UPPER), width * sizeof(double));
    memset(leaf->is_basic, 0, width);
    const double *side = line_of(node, width, SIDE);
    for (int v = 0; v < width; v++) leaf->values[v] = side[v] < 0 ? leaf->upper[v] : leaf->lower[v];
    for (int row = 0; row < light->rows; row++) {
        const int64_t variable = basics_of(light, node, width)[row];
        leaf->is_basic[variable] = 1;
        leaf->values[variable] = (values_of(light, node, width)[row] + ROUNDER) - ROUNDER;
    }
    light->work_left -= 40 + 2 * width;
    return 1;
}

/* Choose by the product of what the first pivots in the children lose, and put the dearer child in
 * the state. Returns what that one loses, or -1 if every column is whole. */
ALWAYS_INLINE double choose(Light *light, double *node, int width, double gap) {
    State *state = state_of(light, node, width);
    const double least = 1e-3 * gap + 1e-9;
    double best = 0, loss = -1, rate[2];
    for (int row = 0; row < light->rows; row++) {
        const double value = values_of(light, node, width)[row];
        const double floor = (value - 0.5 + ROUNDER) - ROUNDER, part = value - floor;
        const int64_t variable = basics_of(light, node, width)[row];
        if (variable >= light->first_row || !light->whole[variable]) continue;
        if (!(part > TOLERANCE && part < 1 - TOLERANCE)) continue;
        rates(light, line_of(node, width, FIRST_ROW + row), width, rate);
        const double down = part / (rate[0] + 1e-30), up = (1 - part) / (rate[1] + 1e-30);
        const double score =
            (down > gap ? HOPELESS : down + least) * (up > gap ? HOPELESS : up + least);
        light->work_left -= 10 + width / 3;
        if (score > best) {
            const int tied = fabs(up - down) < 1e-6 * least;
            const int way = (tied ? part < 0.3 : up > down) ? 1 : -1;
            best = score;
            loss = LARGER(up, down);
            *state = (State){state->objective, floor + (way > 0), row, way};
        }
    }
    return loss;
}

ALWAYS_INLINE void restrict_to(const Light *light, double *node, int width, int row, int way,
                               double limit) {
    node[(way > 0 ? LOWER : UPPER) * width + basics_of(light, node, width)[row]] = limit;
}

/* Whether a child is closed by its first ratio test, which takes no copy of the node. */
ALWAYS_INLINE int is_hopeless(Light *light, double *node, int width, const State *child) {
    const double *entries = line_of(node, width, FIRST_ROW + child->row);
    const int64_t variable = basics_of(light, node, width)[child->row];
    double *limit = node + (child->way > 0 ? LOWER : UPPER) * width + variable;
    const double kept = *limit;
    const int entering = cheapest(light, entries, width, child->way);
    *limit = child->limit;
    const int costed = entering >= 0;
    const double weight =
        costed ? -node[COSTS * width + entering] / entries[entering] : -child->way;
    const int closed = bound(light, node, width, costed, entries, weight) < costed * light->cutoff;
    *limit = kept;
    return closed;
}

/* Whether the known optimum is in a node, and is still wanted. */
static int holds_known(const Light *light, const double *node) {
    const double *lower = node + LOWER * light->width, *upper = node + UPPER * light->width;
    for (int v = 0; v < light->width; v++) {
        const double value = light->known[v];
        if (light->whole[v] && (value < lower[v] || value > upper[v])) return 0;
    }
    return light->known_objective >= light->cutoff;
}

static void report_loss(Light *light, const char *step) {
    if (!light->bad_step) light->bad_step = step;
}

/* It is compiled apart for the known-optimum check, so that `checked` costs nothing without it. */
ALWAYS_INLINE int search(Light *light, int width, int checked) {
    double *const top = light->nodes + light->node_size;
    double *const last = light->nodes + (light->levels - 1) * light->node_size;
    double *node = top;
    int inverted = 0;
    memcpy(top, light->nodes, light->node_size * sizeof(double));
    for (;;) {
        int outcome = solve(light, node, width, inverted);
        State *state = state_of(light, node, width);
        const int held = checked && holds_known(light, node);
        if (held && outcome == LIGHT_CLOSED) report_loss(light, "closing a light node");
        if (outcome == LIGHT_OPEN) {
            double proven = bound(light, node, width, 1, node, 0);
            if (held && proven < light->known_objective) report_loss(light, "a light node's bound");
            if (proven >= light->cutoff) {
                tighten(light, node, width, proven - light->cutoff);
                if (held && !holds_known(light, node)) report_loss(light, "fixing at a light node");
                EACH(lane) {
                    AT(light->inverse, lane) *= SIZE(AT(node, SIDE * width + lane));
                }
                const double loss = choose(light, node, width, proven - light->cutoff);
                light->work_left -= 25 + width;
                if (loss >= 0 && !(state->objective < light->tie)) {
                    const int closes_child =
                        loss > proven - light->cutoff && is_hopeless(light, node, width, state);
                    if (!closes_child) {
                        if (node == last) return LIGHT_FAILED;
                        memcpy(node + light->node_size, node, light->node_size * sizeof(double));
                        node += light->node_size;
                        light->work_left -= 10 + (int64_t)light->node_size / 8;
                    }
                    restrict_to(light, node, width, state->row, -state->way,
                                state->limit - state->way);
                    if (held && closes_child && !holds_known(light, node)) {
                        report_loss(light, "closing a light node's child");
                    }
                    inverted = 1;
                    continue;
                }
                if (!light->leaves) offer(light, node, width);
                else if (put_by(light, node, proven, loss < 0)) proven = -INFINITY;
                if (light->cutoff > light->dual_bound) return LIGHT_CLOSED;
            }
            outcome = proven < light->cutoff ? LIGHT_CLOSED : LIGHT_FAILED;
        }
        if (outcome == LIGHT_FAILED || node == top) return outcome;
        node -= light->node_size;
        state = state_of(light, node, width);
        restrict_to(light, node, width, state->row, state->way, state->limit);
        inverted = 0;
    }
}

EACH_VECTOR_WIDTH
int light_search(Light *light) {
    /* Constants let the compiler unroll the loops over the lanes. */
    switch (light->known ? 0 : light->width) {
    case 12: return search(light, 12, 0);
    case 16: return search(light, 16, 0);
    default: return search(light, light->width, light->known != NULL);
    }
}

EACH_VECTOR_WIDTH
int light_root(Light *light) {
    const int width = light->width;
    double *root = light->nodes, *resting = light->weights;
    double *side = line_of(root, width, SIDE);
    const int64_t *basics = basics_of(light, root, width);
    memcpy(line_of(root, width, LOWER), light->lower, width * sizeof(double));
    memcpy(line_of(root, width, UPPER), light->upper, width * sizeof(double));
    for (int v = 0; v < width; v++) {
        const double cost = root[COSTS * width + v], least = light->least_cost * light->units[v];
        side[v] = cost > least || (cost > -least && side[v] < 0) ? -1 : 1;
        resting[v] = side[v] > 0 ? light->lower[v] : light->upper[v];
        side[v] = light->lower[v] < light->upper[v] ? side[v] : 0;
    }
    for (int row = 0; row < light->rows; row++) side[basics[row]] = resting[basics[row]] = 0;
    for (int row = -1; row < light->rows; row++) {
        const double *entries = line_of(root, width, FIRST_ROW + row);
        Four total = ALL(0);
        EACH(lane) total += AT(entries, lane) * AT(resting, lane);
        const double sum = (total[0] + total[1]) + (total[2] + total[3]);
        if (row < 0) state_of(light, root, width)->objective = sum;
        else values_of(light, root, width)[row] = -sum;
    }
    light->work_left -= 30 + 3 * width + light->rows * (4 + width / 8);
    light->cutoff = -INFINITY;
    const int outcome = solve(light, root, width, 0);
    if (outcome == LIGHT_OPEN) {
        light->bound = bound(light, root, width, 1, root, 0);
        light->dual_bound = light->whole_objective ? floor(light->bound) : light->bound;
    }
    return outcome;
}
