# The dual bound in 64-bit integers, for the dense float tableau. It maximises.
#
# The multipliers are rounded to integers over a scale S, so that  S c.x = y.(A x) + (S c - y A).x
# is summed without error. Unlike a bound in floats, it can then prove a tie.


cdef extern from "proof/integer_bound_simd.h" nogil:
    void combine_rows(int64_t *total, const int64_t *weights, int64_t **rows, int count, int stride)


# While numbers are this small, the multipliers times the determinant round to their true values,
# so basic columns cancel exactly and ties can be proved.
cdef double EXACTLY_ROUNDED = 2.0**42
cdef int64_t MOST_COLUMNS = 1 << 18  # Keeps the sum of 62-bit by 44-bit products within 128 bits.


@cython.final
cdef class IntegerBound(Owner):
    def __init__(self, Domain domain):
        self.domain = domain
        self.reduced = take_int64s(self.storage, domain.indexed.stride)
        self.capacity = -1

    cdef int reserve(self, int rows) except -1 nogil:
        if rows > self.capacity:
            rows = max(rows, 2 * self.capacity)
            self.rows = take_ints(self.storage, rows)
            self.guesses = take_doubles(self.storage, rows)
            self.multipliers = take_int64s(self.storage, rows)
            self.weights = take_int64s(self.storage, rows + 1)
            self.terms = <int64_t **>self.storage.take(rows + 1, sizeof(int64_t *))
            self.capacity = rows
        return 0

    cdef bint round_multipliers(
        self, const FloatTableau *tableau, bint objective, bint signed_only
    ) noexcept nogil:
        """Form the identity from the tableau's multipliers; False if it cannot be done in int64.

        With `signed_only`, a multiplier that would need a missing bound is dropped.
        """
        cdef Row *costs = self.domain.indexed.objective
        cdef Row *row
        cdef double load = guess_multipliers(self, tableau, objective, signed_only)
        cdef double scale = determinant_of_proof(self, tableau, objective)
        cdef double guess
        cdef int index
        cdef int128 checked_load
        if not load < 2.0**59:
            return False
        if not (scale > 0.5 and scale * load < EXACTLY_ROUNDED):
            scale = <int64_t>1 << (leading_zeros(<int64_t>load + 1) - 4)
        elif scale >= 2.0**60:
            return False
        self.scale = <int64_t>(scale + 0.5)
        self.weights[0], self.terms[0] = self.scale if objective else 0, costs.coarse
        self.slop = self.weights[0] if costs.shift else 0
        checked_load = <int128>self.weights[0] * costs.size
        for index in range(self.count):
            row, guess = &self.domain.rows[self.rows[index]], self.scale * self.guesses[index]
            self.multipliers[index] = <int64_t>(guess + (0.5 if guess > 0 else -0.5))
            self.weights[index + 1], self.terms[index + 1] = -self.multipliers[index], row.coarse
            checked_load += <int128>llabs(self.multipliers[index]) * row.size
            if checked_load >= WIDE:
                return False
            if row.shift:
                self.slop += llabs(self.multipliers[index])
        if checked_load >= WIDE:
            return False
        combine_rows(self.reduced, self.weights, self.terms, self.count + 1, tableau.stride)
        return True

    cdef bint find_bound(
        self, const FloatTableau *tableau, bint objective, Budget budget
    ) except -1 nogil:
        """Set `bound` from the tableau's multipliers; False if that gives no finite bound."""
        cdef int columns = tableau.columns
        cdef int64_t *low = self.domain.low
        cdef int64_t *high = self.domain.high
        cdef int128 bound = 0
        cdef int64_t weight, value
        cdef int index, variable
        cdef bint missing = False
        if columns > MOST_COLUMNS or not self.round_multipliers(tableau, objective, True):
            return False
        spend(budget, 60 + 2 * tableau.rows + columns * (8 + self.count) // 4)
        for index in range(self.count):
            weight, variable = self.multipliers[index], columns + self.rows[index]
            bound += <int128>weight * (high[variable] if weight > 0 else low[variable])
        for index in range(columns):
            weight = self.reduced[index]
            value = (low if weight < 0 else high)[index]
            missing |= (weight != 0) & ((value == NO_BOUND) | (value == -NO_BOUND))
            bound += <int128>weight * (0 if missing else value)
        if self.slop:  # Each rounded coefficient is less than 1 away from the true one.
            for index in range(columns):
                value = max(llabs(low[index]), llabs(high[index]))
                if not is_finite(value):
                    return False
                bound += <int128>self.slop * value
        self.bound = bound
        return not missing

    cdef int128 margin(self, const Threshold *threshold) noexcept nogil:
        """How far the bound can fall before the node holds nothing wanted; negative if it has."""
        cdef int128 least = <int128>self.scale * threshold.numerator + threshold.strict
        if threshold.denominator > 1:
            least = least // threshold.denominator + (least % threshold.denominator > 0)
        return self.bound - least

    cdef int fix_columns(self, int128 margin, bint narrowing) except -1 nogil:
        """Reduced-cost fixing. With `narrowing`, also shorten ranges that it cannot close."""
        cdef int64_t *low = self.domain.low
        cdef int64_t *high = self.domain.high
        cdef int64_t cost, steps
        cdef int column
        if margin >= WIDE:
            return 0
        for column in range(self.domain.columns):
            cost = llabs(self.reduced[column])
            if low[column] == high[column] or not (cost > margin or (narrowing and cost)):
                continue
            if self.domain.indexed.program.integer[column]:
                steps = 0 if cost > margin else <int64_t>margin // cost
                if self.reduced[column] < 0:
                    self.domain.tighten(column, -1, from_machine(low[column] + steps))
                else:
                    self.domain.tighten(column, 1, from_machine(high[column] - steps))
        return 0


cdef double guess_multipliers(
    IntegerBound prover, const FloatTableau *tableau, bint objective, bint signed_only
) noexcept nogil:
    """List the rows with a multiplier, and return how large a combined coefficient can be."""
    cdef Row *costs = prover.domain.indexed.objective
    cdef const double *proof_row = float_row(tableau, tableau.proof_row)
    cdef int leaving = tableau.basic[tableau.proof_row] if tableau.proof_row else -1
    cdef double weight = tableau.weight if tableau.proof_row else 0
    cdef double scale = 1 / (costs.unit if objective else unit_of(prover.domain, leaving))
    cdef double load = costs.size if objective else 0
    cdef double guess
    cdef int row, place, variable
    prover.count = 0
    for row in range(tableau.rows):
        variable = tableau.columns + row
        place = tableau.variables[variable].place
        if place < 0:
            guess = weight * proof_row[~place] + (tableau.entries[~place] if objective else 0)
        elif variable == leaving:
            guess = -weight
        else:
            continue
        if signed_only and not is_finite(
            prover.domain.high[variable] if guess > 0 else prover.domain.low[variable]
        ):
            continue
        guess *= scale * prover.domain.rows[row].unit
        prover.rows[prover.count], prover.guesses[prover.count] = row, guess
        prover.count += 1
        load += fabs(guess) * prover.domain.rows[row].size
    return load


cdef inline double determinant_of_proof(
    IntegerBound prover, const FloatTableau *tableau, bint objective
) noexcept nogil:
    if not objective:
        return tableau.determinant
    if prover.domain.indexed.objective.shift:
        return 0
    if not tableau.proof_row:
        return tableau.determinant
    return tableau.determinant * (
        fabs(float_row(tableau, tableau.proof_row)[tableau.entering])
        * unit_of(prover.domain, tableau.nonbasic[tableau.entering])
        / unit_of(prover.domain, tableau.basic[tableau.proof_row])
    )
