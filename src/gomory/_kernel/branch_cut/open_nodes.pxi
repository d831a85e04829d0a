# The nodes that wait, each as the path of bounds that leads to it.
#
# They are taken best first. Past a fixed number the search goes depth first, so memory is bounded.

cdef int LARGEST_HEAP = 1 << 18


# One bound more than its parent has.
cdef struct Step:
    int parent  # Or -1 at the root. In a step that is not in use, the next such.
    int users
    int column
    int side
    double bound


cdef struct Leaf:
    double dual_bound  # No solution in it costs less.
    double cost  # Of its parent's linear program.
    double distance  # That its column is moved from there, or 0 if nothing is to be learnt.
    int step
    int depth


cdef inline bint precedes(const Leaf *first, const Leaf *second) noexcept nogil:
    return (
        first.dual_bound < second.dual_bound or (
            first.dual_bound == second.dual_bound and first.depth > second.depth
        )
    )


@cython.final
cdef class OpenNodes(Owner):
    cdef Step *steps
    cdef int step_count
    cdef int step_capacity
    cdef int unused  # The first step that can be used again, or -1.
    cdef Leaf *leaves  # A heap with the least on top, and once that is full, a stack after it.
    cdef int count
    cdef int capacity

    def __init__(self):
        self.clear()

    cdef void clear(self) noexcept nogil:
        self.step_count, self.count, self.unused = 0, 0, -1

    cdef int extend(self, int parent, int column, int side, double bound) except -2 nogil:
        """Return a new step, which its caller must release."""
        cdef int step = self.unused
        if step >= 0:
            self.unused = self.steps[step].parent
        else:
            if self.step_count == self.step_capacity:
                step = 2 * self.step_capacity + 64
                self.steps = <Step *>moved(
                    self.storage, self.steps, self.step_count, step, sizeof(Step)
                )
                self.step_capacity = step
            step, self.step_count = self.step_count, self.step_count + 1
        self.steps[step] = Step(parent, 1, column, side, bound)
        if parent >= 0:
            self.steps[parent].users += 1
        return step

    cdef void release(self, int step) noexcept nogil:
        cdef int parent
        while step >= 0:
            self.steps[step].users -= 1
            if self.steps[step].users:
                return
            parent = self.steps[step].parent
            self.steps[step].parent, self.unused, step = self.unused, step, parent

    cdef int push(self, Leaf leaf) except -1 nogil:
        cdef int place = self.count
        if place == self.capacity:
            self.leaves = <Leaf *>moved(
                self.storage, self.leaves, place, 2 * place + 64, sizeof(Leaf)
            )
            self.capacity = 2 * place + 64
        self.count += 1
        while 0 < place < LARGEST_HEAP and not precedes(&self.leaves[(place - 1) // 2], &leaf):
            self.leaves[place] = self.leaves[(place - 1) // 2]
            place = (place - 1) // 2
        self.leaves[place] = leaf
        return 0

    cdef Leaf pop(self) noexcept nogil:
        cdef Leaf *heap = self.leaves
        cdef Leaf top = heap[0]
        cdef int place = 0
        cdef int child = 1
        self.count -= 1
        cdef Leaf last = heap[self.count]
        if self.count >= LARGEST_HEAP:
            return last
        while child < self.count:
            child += child + 1 < self.count and precedes(&heap[child + 1], &heap[child])
            if precedes(&last, &heap[child]):
                break
            heap[place] = heap[child]
            place, child = child, 2 * child + 1
        heap[place] = last
        return top

    cdef double dual_bound(self) noexcept nogil:
        cdef double bound = self.leaves[0].dual_bound if self.count else INFINITY
        cdef int place
        for place in range(LARGEST_HEAP, self.count):
            bound = min(bound, self.leaves[place].dual_bound)
        return bound
