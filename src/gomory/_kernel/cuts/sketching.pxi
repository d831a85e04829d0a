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
    cdef const Term *term = knapsack.wholes + divisor_term(knapsack)
    cdef double ratio = fabs(term.weight) * knapsack.scale
    cdef bint is_larger = miss_of(LARGER * ratio) < miss_of(ratio)
    return term.variable, 10 + is_larger, 10 * nearest_power(LARGER * ratio if is_larger else ratio)
