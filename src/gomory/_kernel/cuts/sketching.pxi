# A note of how the latest cut was found, from which derivations/ makes the exact one.
#
# A lifted cover is no rounding, and has no derivation. It is left out of the proofs that need one.


cdef object sketch_of(PathCut path_cut, Mechanisms family):
    """Return a Sketch, or None for a family that has none."""
    cdef Knapsack knapsack = path_cut.knapsack
    cdef int index, columns = knapsack.problem.lp.columns
    cdef const SummedRow *summed
    if family & (COVERS | FLOW_COVERS):
        return None
    sketch = Sketch([], {}, [], [], None if family == PATH_CUTS else divisor_of(knapsack))
    for index in range(knapsack.rows_added):
        summed = knapsack.summed + index
        sketch.rows.append((columns + summed.row, knapsack.sign * summed.weight, summed.cancelled))
    if family == PATH_CUTS:
        for index in range(path_cut.count):
            note_source(sketch, knapsack, path_cut.sources + index, knapsack.wholes + index)
        return sketch
    for index in range(knapsack.whole_count):
        note_term(sketch, knapsack, knapsack.wholes + index)
        sketch.wholes.append(knapsack.wholes[index].variable)
    for index in range(knapsack.real_count):
        note_term(sketch, knapsack, knapsack.reals + index)
    for index in range(knapsack.left_out_count):
        note_term(sketch, knapsack, knapsack.left_out + index)
    return sketch


cdef int note_term(sketch, Knapsack knapsack, const Term *term) except -1:
    """A slack is the negative of its row's activity."""
    if term.moving:
        return note_variable_bound(sketch, knapsack, term.variable, term.moving)
    sketch.uppers[term.variable] = (term.side < 0) == (term.variable < knapsack.problem.lp.columns)
    return 0


cdef int note_variable_bound(
    sketch, Knapsack knapsack, int column, const VariableBound *moving
) except -1:
    cdef int variable = knapsack.problem.lp.columns + moving.row
    sketch.variable_bounds.append((column, variable, moving.sign > 0))
    return 0


cdef int note_source(sketch, Knapsack knapsack, const Source *source, const Term *term) except -1:
    cdef bint is_switched = term.variable != source.variable
    note_term(sketch, knapsack, term)
    if is_switched:
        sketch.uppers[source.variable] = source.side < 0
        note_variable_bound(
            sketch, knapsack, source.variable,
            &knapsack.variable_bounds[2 * source.variable + (source.side > 0)],
        )
    if is_switched or -term.cut < source.weight:
        sketch.wholes.append(term.variable)
    return 0


cdef tuple divisor_of(Knapsack knapsack):
    """It is one term's weight, or LARGER times that, over a power of two."""
    cdef double ratio, miss, least = INFINITY
    cdef int index, is_larger, power
    cdef tuple divisor = None
    for index in range(knapsack.whole_count):
        for is_larger in range(2):
            ratio = fabs(knapsack.wholes[index].weight) * knapsack.scale
            ratio *= LARGER if is_larger else 1
            power = 8 if ratio > 6 else 4 if ratio > 3 else 2 if ratio > 1.5 else 1
            miss = fabs(ratio - power)
            if miss < least:
                least = miss
                divisor = knapsack.wholes[index].variable, 10 + is_larger, 10 * power
    return divisor
