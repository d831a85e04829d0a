# A node's linear program by the sparse simplex method.
#
# A walk jumps from node to node, so each starts from its own last basis, or else from its parent's.

cdef double REMEMBERED_BYTES = 8e6
cdef int SPARSE_RELIABILITY = 64  # Its estimates have no first pivot to go by.


@cython.final
cdef class SparseLp(NodeLp):
    cdef Arbiter arbiter  # Only for its floats.
    cdef DualSimplex simplex
    cdef Chooser chooser
    cdef int *moving  # The variables whose limits a node or a point can change.
    cdef int moving_count
    cdef double *scales  # By variable: its value in the floats over its true one.
    cdef double objective_scale
    cdef const Node *latest
    cdef const Node **owners  # By the hash of a node: the last that was solved,
    cdef int *bases  # and its basic variables.
    cdef int64_t room
    cdef Margin last

    def __init__(self, Box box, ScaledProgram scaled, Mechanisms mechanisms):
        cdef int index, count = box.columns + box.rows
        NodeLp.__init__(self, box)
        self.arbiter = lone_arbiter(scaled)
        self.simplex, self.arbiter.base.ranges.rows = self.arbiter.base.lp, 0
        solver = NodeSolver(self.arbiter, self.arbiter.base, False, mechanisms & (TABLEAU | EAGER))
        self.chooser = Chooser(solver, Pseudocosts(box.columns))
        self.chooser.reliability = SPARSE_RELIABILITY
        self.scales, self.moving = take_doubles(self.storage, count), take_ints(self.storage, count)
        self.objective_scale = -ldexp(1, scaled.objective_shift)
        for index in range(count):
            self.scales[index] = ldexp(1 if index < box.columns else -1, scaled.shift[index])
            seat(self, index, self.limits.rough[0][index], self.limits.rough[1][index])
            if box.limits.terms[0][index] or box.limits.terms[1][index] or is_whole(box, index):
                self.moving[self.moving_count] = index
                self.moving_count += 1
        self.room = 1 + <int64_t>(self.whole_count and REMEMBERED_BYTES / (4 * box.rows + 100))
        self.owners = <const Node **>self.storage.take(self.room, sizeof(Node *))
        self.bases = take_ints(self.storage, self.room * box.rows)

    cdef int solve(
        self, const Node *node, const Coordinates *point, bint afresh, Budget budget
    ) except -1 nogil:
        cdef State *state = &self.simplex.state
        cdef int index, variable
        for index in range(self.moving_count):
            variable = self.moving[index]
            seat(
                self, variable, at_point(self, variable, False, point),
                at_point(self, variable, True, point),
            )
        if self.latest != node and self.latest != node.parent and not recall_basis(self, node):
            recall_basis(self, node.parent)
        if afresh:
            self.simplex.resize()
        spend(budget, 200 + 15 * self.moving_count)
        cdef int status = solve_base(self.arbiter, budget)
        cdef int64_t slot = slot_of(self, node)
        self.latest = self.owners[slot] = node
        memcpy(self.bases + slot * self.box.rows, state.basic, self.box.rows * sizeof(int))
        self.objective = self.simplex.objective / self.objective_scale
        for index in range(self.whole_count):
            self.values[self.wholes[index]] = state.value[self.wholes[index]]
        if status == LP_INFEASIBLE:
            variable = self.leaving = self.simplex.leaving
            self.leaving_side = 1 if variable < self.box.columns else -1
            self.leaving_side *= 1 if state.value[variable] < self.simplex.lower[variable] else -1
        return status

    cdef int choose(self, double cutoff, Budget budget) except -2 nogil:
        cdef Split split
        self.chooser.solver.measure()
        if self.chooser.solver.fractional <= 0:
            return -1
        self.arbiter.assume(min(cutoff * self.objective_scale, LARGEST_FORM))
        split.column = -1
        self.chooser.choose(&split, budget)
        return split.column

    cdef void give_basis(self) noexcept nogil:
        memcpy(self.basis.is_basic, self.simplex.state.is_basic, self.simplex.count)

    cdef bint is_at_upper(self, int variable) noexcept nogil:
        return (self.simplex.state.side[variable] < 0) == (variable < self.box.columns)

    cdef void find_multipliers(self, double *multipliers, bint ray) noexcept nogil:
        cdef const double *own = self.simplex.state.reduced + self.box.columns
        cdef double weight = -1 if ray else -1 / self.objective_scale
        cdef int row
        own = self.simplex.ray if ray else own
        for row in range(self.box.rows):
            multipliers[row] = (
                own[row] * self.scales[self.box.columns + row] * weight * (fabs(own[row]) > NOISE)
            )


cdef inline void seat(SparseLp lp, int variable, double low, double high) noexcept nogil:
    cdef double scale = lp.scales[variable]
    if variable < lp.box.columns:
        lp.simplex.lower[variable] = lp.arbiter.base.ranges.lower[variable] = scale * low
        lp.simplex.upper[variable] = lp.arbiter.base.ranges.upper[variable] = scale * high
    else:
        lp.simplex.lower[variable], lp.simplex.upper[variable] = scale * high, scale * low


cdef inline int64_t slot_of(SparseLp lp, const Node *node) noexcept nogil:
    """It follows from the way to the node, so that one thread repeats exactly."""
    cdef uint64_t key = 0
    while node.parent:
        key ^= key >> 29 ^ <uint64_t>node.bound << 32 ^ node.place
        key = key * 0x9E3779B97F4A7C15ULL + 1
        node = node.parent
    return (key >> 32) * lp.room >> 32


cdef bint recall_basis(SparseLp lp, const Node *node) noexcept nogil:
    """False if it has none."""
    cdef int64_t row, slot = slot_of(lp, node) if node else 0
    if not node or lp.owners[slot] != node:
        return False
    memset(lp.simplex.state.is_basic, 0, lp.simplex.count)
    for row in range(lp.box.rows):
        lp.simplex.state.is_basic[lp.bases[slot * lp.box.rows + row]] = True
    lp.simplex.is_factored = False
    return True
