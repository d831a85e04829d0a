# The model's own point, answered unasked when the points only tighten a few of its limits.
#
# Shutting one column after another is the usual case. No such point lies inside another, so none
# proves anything of the next. But the home's optimum answers all of those that leave it feasible,
# and bounds the rest. It differs so little from them that it is about as hard as one. A linear
# program has no need of this, as the bases that the relaxation keeps do the same.

cdef int NEAR_POINTS = 3  # That are announced, or have come, before the home is worth a solve.
cdef int NEAR_SHARE = 8  # Two limits may be tightened, or one for so many rows and columns.


@cython.final
cdef class Home(Engine):
    cdef num *entry  # As in reuse.pxi. NULL until the home has been answered.

    name = "home"
    rests_on = 0

    cdef int prepare(self) except -1:
        self.suits = self.point.program.home != NULL and not self.point.program.is_linear
        return 0

    cdef bint applies(self) except -1 nogil:
        if self.point.pinched:
            return False
        if self.entry:
            return is_as_tight(self.point, self.point.program.home)
        return self.task.caches.points >= NEAR_POINTS and is_near_home(self.point)

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if not self.entry and self.task.seconds == INFINITY:  # A point's limit is for itself.
            with gil:
                answer_at_home(self, budget)
        if not (self.entry and self.suits):
            return UNDECIDED
        note_use(REUSE)
        spend(budget, 50 + 3 * self.point.size)
        return recall(self, self.entry)


cdef bint is_near_home(Point point) noexcept nogil:
    cdef const num *home = point.program.home
    cdef int place, differences = 0
    if not (is_as_tight(point, home) and agree(point, home, point.program.first_entry, point.size)):
        return False
    for place in range(point.program.first_entry):
        differences += compare(point.b[place], home[place]) != 0
    return differences <= max(2, (point.program.rows + point.program.columns) // NEAR_SHARE)


cdef int answer_at_home(Home home, Budget budget) except -1:
    """With engines of its own. The shared tree serves only points like the announced ones."""
    cdef Forms forms = home.task.forms
    cdef Entry line
    if forms.program.varies & OWN_PROGRAM:
        forms = Forms(forms.program.parent.for_one_point(), forms.is_small, None)
    lineup = [line for line in home.task.lineup if line.engine not in (Home, TreeEngine)]
    cdef Router inner = Router(forms, home.task.caches, tuple(lineup))
    cdef num *entry = home.storage.numbers(entry_width(home.point))
    copy_numbers(inner.task.point.b, forms.program.home, home.point.size)
    inner.task.point.take_bounds(NULL)
    with nogil:
        inner.answer(budget)
        inner.hand_over()
    home.suits = not inner.task.is_unbounded
    inner.task.is_exact = True  # No gap or cutoff was set.
    fill_entry(entry, inner.task)
    home.entry = entry
    return 0
