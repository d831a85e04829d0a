# A linear program starts with factors. It measures its pivots, and keeps its whole tableau instead
# wherever that is quicker.

cdef double LARGEST_TABLEAU = 1.5e6  # Rows times columns.
cdef double CELL_WORK = 2  # To provide the memory. A tableau must have saved that by now.
cdef double CLEAR_GAIN = 0.1
cdef double UNTRIED_WORK = 200_000  # The weight of a formula before anything is measured.
cdef double HOPE = 0.6
cdef int MANY_PIVOTS = 3000
cdef double RECENT_PIVOTS = 200


cdef void choose_representation(DualSimplex lp) noexcept nogil:
    cdef double cells = <double>lp.matrix.rows * lp.columns
    cdef double saving = work_of_pivot(lp, False) - work_of_pivot(lp, True)
    cdef bint is_settled = lp.pivots >= lp.switched_at + (RECENT_PIVOTS if lp.switched_at else 0)
    cdef bint wanted = lp.has_tableau
    if not lp.mechanisms & TABLEAU or cells > LARGEST_TABLEAU:
        wanted = False
    elif lp.mechanisms & EAGER:
        wanted = True
    elif is_settled and fabs(saving) > CLEAR_GAIN * work_of_pivot(lp, wanted):
        wanted = lp.pivots * saving > (0 if wanted else CELL_WORK * cells)
    if wanted != lp.has_tableau:
        lp.has_tableau, lp.tableau.is_loaded, lp.builds = wanted, False, lp.builds + 1
        lp.switched_at = lp.pivots
        note_use(TABLEAU if wanted else 0)


cdef inline double work_of_pivot(DualSimplex lp, bint on_tableau) noexcept nogil:
    """The formula for a tableau errs upwards. After many pivots, a trial is cheap enough."""
    cdef const Pace *pace = lp.paces + on_tableau
    cdef double hope = HOPE if on_tableau and lp.pivots > MANY_PIVOTS else 1
    return pace.expected * (pace.spent + hope * UNTRIED_WORK) / (pace.foreseen + UNTRIED_WORK)


cdef inline void measure_pivot(DualSimplex lp) noexcept nogil:
    """The two formulas are fitted to public models. The work spent corrects the one in use."""
    cdef int64_t total = lp.work + lp.factor.work + lp.tableau.work
    cdef int length = lp.row_length, count = lp.nonzero_count, rows = lp.matrix.rows
    cdef int blocks = min(length, lp.columns // TABLEAU_BLOCK + 1)
    cdef double share = 1 / min(<double>lp.pivots, RECENT_PIVOTS + lp.pivots // 32)
    cdef double works[2]
    cdef Pace *own = lp.paces + lp.has_tableau
    works[False] = 800 + rows + 64 * count + 14 * length
    works[True] = 300 + rows // 2 + 6 * count + 12 * length
    works[True] += 1.25 * elimination_work(lp.matrix, length, count, blocks)
    lp.paces[False].expected += share * (works[False] - lp.paces[False].expected)
    lp.paces[True].expected += share * (works[True] - lp.paces[True].expected)
    if lp.pivots > lp.switched_at + 1:
        own.foreseen += works[lp.has_tableau] - share * own.foreseen
        own.spent += total - lp.measured_work - share * own.spent
    own = lp.paces + (not lp.has_tableau)  # It is slowly forgotten, and so tried again.
    own.foreseen, own.spent = (1 - share / 8) * own.foreseen, (1 - share / 8) * own.spent
    lp.measured_work = total
