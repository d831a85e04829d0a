"""Exact cells into one integer form's points, and a few answers back, with no Python for each."""

cimport cython
from cpython.object cimport PyObject_GenericSetAttr
from libc.math cimport NAN
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs

from gomory._kernel.base cimport (
    NO_BOUND, Owner, WideResults, add_times, address, compare, compare_products, floor_div, gcd,
    mod, mul, num, pool_mark, pool_release, store, take_chars, take_ints,
)
from gomory._kernel.engine cimport PointTable
from gomory._kernel.lp cimport OPTIMAL, OWN_PROGRAM, Incumbent, Program, Ratio
from gomory.points._cells cimport Cells, exact_number, split_number

from numpy import empty

from gomory._kernel.base import DefaultFloatMode
from gomory.results import Solution, Status

cdef tuple STATUSES = tuple(Status)
cdef object new_object = object.__new__


# How a number goes into the kernel: it is multiplied by a scale, and then made whole.
cdef enum Rounding:
    EXACT  # It must be whole already.
    DOWN
    UP


cdef struct Slot:
    num own_top  # The model's number.
    num own_bottom
    num scale_top
    num scale_bottom
    num spare_top  # A whole row is pinched if rounding takes off more than this. Its bottom is 0
    num spare_bottom  # if it has one side.
    num rounding


@cython.final
cdef class Scaler(Owner):
    """For each number of a point, `slots` has (code, own value, scale, rounding, spare or None).

    The costs come last. `objective` is (scale, offset), as `IntegerForm` has them.
    """

    cdef Program program
    cdef int count  # Of the slots.
    cdef Slot *slots
    cdef int *by_code  # Each slot plus 1,
    cdef int64_t code_count
    cdef dict by_rare_code  # and those of the entries.
    cdef num *base  # The model's own point,
    cdef int *unfit  # but for these slots, which are worked out at each point.
    cdef int unfit_count
    cdef num *column_scales
    cdef num *objective  # The top and bottom of the scale, and then of the offset.

    def __init__(self, Program program, slots, int64_t code_count, list column_scales, objective):
        cdef uint8_t is_pinched
        cdef Slot *slot
        cdef num top, bottom
        cdef int place
        self.program, self.code_count = program, code_count
        self.count = program.first_cost + program.cost_count
        self.slots = <Slot *>self.storage.numbers(
            7 * self.count + program.point_size + program.columns + 4
        )
        self.base = <num *>(self.slots + self.count)
        self.column_scales = self.base + program.point_size
        self.objective = self.column_scales + program.columns
        self.by_code = take_ints(self.storage, code_count + self.count)
        self.unfit, self.by_rare_code = self.by_code + code_count, {}
        with WideResults():
            for place in range(program.columns):
                store_number(&self.column_scales[place], NULL, column_scales[place])
            store_number(self.objective, self.objective + 1, objective[0])
            store_number(self.objective + 2, self.objective + 3, objective[1])
            for place, (code, own, scale, rounding, spare) in zip(
                range(self.count), slots, strict=True
            ):
                slot, is_pinched = self.slots + place, False
                store_number(&slot.own_top, &slot.own_bottom, own)
                store_number(&slot.scale_top, &slot.scale_bottom, scale)
                if spare is not None:
                    store_number(&slot.spare_top, &slot.spare_bottom, spare)
                slot.rounding = rounding
                if code < code_count:
                    self.by_code[<int64_t>code] = place + 1
                else:
                    self.by_rare_code[code] = place + 1
                top, bottom = slot.own_top, slot.own_bottom
                if (
                    place >= program.first_cost
                    or not scale_limit(self, place, top, bottom, self.base + place, &is_pinched)
                    or is_pinched
                ):
                    self.unfit[self.unfit_count] = place
                    self.unfit_count += 1
        if program.bound_count and self.unfit_count == program.cost_count:
            if (home := self.table(Cells(1, 0))) is not None:
                program.set_home(home.point(0))

    cpdef PointTable table(self, Cells cells):
        """Return the kernel's points, or None if this form cannot hold them."""
        cdef PointTable table = PointTable()
        cdef int most = cells.width + self.unfit_count + 1
        cdef int column, place
        table.count, table.size = cells.count, self.program.point_size
        table.base, table.keeper = self.base, self
        table.varying = take_ints(table.storage, 2 * most + self.count)
        cdef int *sources = table.varying + most  # For each that varies: its column, or -1.
        cdef int *given = sources + most  # By slot: the same, plus 1.
        for column in range(cells.width):
            place = slot_of(self, cells.codes[column])
            if place < 0:
                return None
            given[place] = column + 1
            if place < self.program.first_cost:
                table.varying[table.width], sources[table.width] = place, column
                table.width += 1
        for column in range(self.unfit_count):
            place = self.unfit[column]
            if not given[place] or place >= self.program.first_cost:
                table.varying[table.width], sources[table.width] = place, given[place] - 1
                table.width += 1
        if self.program.cost_count:
            table.varying[table.width] = self.count
            table.width += 1
        table.values = table.storage.numbers((table.count + 2) * table.width)
        cdef Py_ssize_t line, mark = pool_mark()
        try:
            for line in range(cells.count):
                if not scale_line(self, table, cells, line, sources):
                    return None
                pool_release(mark)
        finally:
            pool_release(mark)
        return table

    def place_of(self, int64_t code):
        """Return where a number stands in the kernel's point."""
        return slot_of(self, code)

    def answer(self, sweeper, Cells cells):
        """Return the Solution at one point, or None if this form cannot hold it."""
        cdef PointTable table = self.table(cells)
        return None if table is None else sweeper.answer(table, self.solution)

    def solution(self, int status, Incumbent incumbent):
        if status != OPTIMAL:
            return new_solution(status, None, None)
        cdef num bottom = incumbent.value.denominator
        cdef int column
        x = tuple([
            exact_number(incumbent.x[column], mul(bottom, self.column_scales[column]))
            for column in range(self.program.columns)
        ])
        cdef Ratio value = users_objective(self, incumbent.value[0], incumbent.program.unit[0])
        return new_solution(OPTIMAL, exact_number(value.numerator, value.denominator), x)

    def floats(self, PointTable table, status, objective, denominator, x):
        """Return by name a job's `objective` and `x_float`, if one division gives the nearest.

        Each answer must be short, and optimal or else without a solution.
        """
        cdef Py_ssize_t line, at, count = table.count, columns = self.program.columns
        cdef const uint8_t *statuses = <uint8_t *>address(status, 1, count)
        cdef const num *tops = <num *>address(objective, 8, count)
        cdef const num *bottoms = NULL if denominator is None else (
            <num *>address(denominator, 8, count)
        )
        cdef const num *xs = NULL if x is None else <num *>address(x, 8, count * columns)
        found = {"objective": empty(count), "x_float": empty((count, columns if xs else 0))}
        cdef double *values = <double *>address(found["objective"], 8, count)
        cdef double *lines = <double *>address(found["x_float"], 8, count * columns if xs else 0)
        cdef bint has_values = True, has_lines = xs != NULL
        cdef num unit, bottom
        cdef Ratio value
        with DefaultFloatMode(), WideResults():
            for line in range(count):
                bottom = 0 if statuses[line] != OPTIMAL else bottoms[line] if bottoms else 1
                unit = table.values[(line + 1) * table.width - 1] if self.program.cost_count else 1
                value = users_objective(self, Ratio(tops[line], bottom), unit)
                has_values &= divides(value.numerator, value.denominator, values + line)
                for at in range(columns if has_lines else 0):
                    has_lines &= divides(
                        xs[line * columns + at], mul(bottom, self.column_scales[at]),
                        lines + line * columns + at,
                    )
        if not has_values:
            del found["objective"]
        if not has_lines:
            del found["x_float"]
        return found


cdef object new_solution(int status, objective, x):
    """The constructor of a frozen class would take a third of a warm call."""
    solution = new_object(Solution)
    PyObject_GenericSetAttr(solution, "status", STATUSES[status])
    PyObject_GenericSetAttr(solution, "objective", objective)
    PyObject_GenericSetAttr(solution, "x", x)
    PyObject_GenericSetAttr(solution, "bound", objective)
    return solution


cdef Ratio users_objective(Scaler scaler, Ratio value, num unit) except *:
    cdef const num *scale = scaler.objective
    cdef num top = mul(value.numerator, scale[1] if scale[0] > 0 else -scale[1])
    cdef num bottom = mul(mul(value.denominator, unit), llabs(scale[0]))
    return Ratio(add_times(mul(top, scale[3]), scale[2], bottom), mul(bottom, scale[3]))


cdef inline bint divides(num top, num bottom, double *quotient) noexcept:
    """A bottom of 0 gives NaN. False unless doubles hold both exactly."""
    quotient[0] = <double>top / bottom if bottom else NAN
    return not bottom or max(llabs(top), bottom) <= <int64_t>1 << 53


cdef int store_number(num *top, num *bottom, number) except -1:
    cdef num above, below
    split_number(number, &above, &below)
    store(top, above)
    return store(bottom, below) if bottom else 0


cdef inline int slot_of(Scaler scaler, int64_t code) except -2:
    if 0 <= code < scaler.code_count:
        return scaler.by_code[code] - 1
    return <int>scaler.by_rare_code.get(code, 0) - 1


cdef bint scale_line(
    Scaler scaler, PointTable table, Cells cells, Py_ssize_t line, const int *sources
) except -1:
    cdef const num *tops = cells.tops + line * cells.width
    cdef const num *bottoms = cells.bottoms + line * cells.width
    cdef num *values = table.values + line * table.width
    cdef num *spare = table.values + table.count * table.width
    cdef int costs = scaler.program.cost_count, rows = scaler.program.rows
    cdef int index, place, source, limits = table.width - costs - (costs > 0)
    cdef uint8_t is_pinched
    cdef const Slot *slot
    cdef num top, bottom
    for index in range(limits + costs):
        place, source, is_pinched = table.varying[index], sources[index], False
        slot = scaler.slots + place
        top = slot.own_top if source < 0 else tops[source]
        bottom = slot.own_bottom if source < 0 else bottoms[source]
        if index >= limits:
            store(&spare[index - limits], mul(top, slot.scale_top))
            store(&spare[index - limits + costs], mul(bottom, slot.scale_bottom))
        elif line and not table.pinched and (source < 0 or (
            top == tops[source - cells.width] and bottom == bottoms[source - cells.width]
        )):
            store(&values[index], values[index - table.width])
        elif not scale_limit(scaler, place, top, bottom, values + index, &is_pinched):
            return False
        if is_pinched:
            if not table.pinched:
                table.pinched = <uint8_t *>take_chars(table.storage, table.count * rows)
            table.pinched[line * rows + place] = True
    if costs:
        clear_denominators(values + limits, spare, spare + costs, costs)
    return True


cdef inline bint scale_limit(
    Scaler scaler, int place, num top, num bottom, num *target, uint8_t *is_pinched
) except -1:
    """Or an entry. False if the form's scale or its loosest bound does not serve."""
    cdef const Slot *slot = scaler.slots + place
    cdef num value, rest
    if not bottom:
        store(target, top * NO_BOUND)
        return scaler.program.varies & OWN_PROGRAM != 0
    value, bottom = mul(top, slot.scale_top), mul(bottom, slot.scale_bottom)
    if bottom != 1:
        top = -value if slot.rounding == UP else value
        value = floor_div(top, bottom)
        rest = add_times(top, -value, bottom)
        if rest and slot.rounding == EXACT:
            return False
        value = -value if slot.rounding == UP else value
        if rest and slot.spare_bottom:
            is_pinched[0] = compare_products(rest, slot.spare_bottom, slot.spare_top, bottom) > 0
    store(target, value)
    place -= scaler.program.rows
    if not 0 <= place < scaler.program.bound_count or scaler.program.varies & OWN_PROGRAM:
        return True
    place = scaler.program.places[place]
    if place % 2:
        return compare(value, scaler.program.upper[place // 2]) <= 0
    return compare(value, scaler.program.lower[place // 2]) >= 0


cdef int clear_denominators(num *values, const num *tops, const num *bottoms, int count) except -1:
    """Write the least whole multiples of some fractions, and then the multiple."""
    cdef num unit = 1, common, factor
    cdef int index
    for index in range(count):
        if bottoms[index] != unit and mod(unit, bottoms[index]):
            unit = mul(floor_div(unit, gcd(unit, bottoms[index])), bottoms[index])
    common = unit
    for index in range(count):
        factor = 1 if bottoms[index] == unit else floor_div(unit, bottoms[index])
        store(&values[index], mul(tops[index], factor))
        common = common if common == 1 else gcd(values[index], common)
    for index in range(count if common != 1 else 0):
        store(&values[index], floor_div(values[index], common))
    return store(&values[count], floor_div(unit, common))
