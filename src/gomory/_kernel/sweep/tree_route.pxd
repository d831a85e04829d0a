@cython.final
cdef class TreeKeeper:
    cdef Forms forms
    cdef Allowance allowance
    cdef Survey survey
    cdef SharedTree tree  # None until it is wanted.
    cdef Hints hints  # For that tree.
    # All threads' samples of the search.
    cdef int busy
    cdef int64_t samples
    cdef double roots  # The sum of the cube roots of their work.
    cdef double largest_root
    cdef double usual_search

    cdef bint announce(self, long long count) except -1
    cdef void add_sample(self, int64_t work) noexcept nogil


@cython.final
cdef class TreeRoute:
    cdef Margin before
    cdef TreeKeeper keeper
    cdef bint eager
    cdef Walk walk  # None until it is wanted.
    cdef bint walking  # It has begun the point in hand, and not finished.
    cdef bint failed  # It has given that point up.
    cdef double searches  # Of points that the tree did not try.
    cdef double search_work  # In all of them.
    cdef double patience  # It multiplies the advance.
    cdef double walks
    cdef double proofs  # The walks that ended.
    cdef double tree_work
    cdef double recent_work  # For one point, by the tree.
    cdef Margin after

    cdef int prepare(self) except -1
    cdef bint answer(
        self, const num *b, const int128 *aside, Incumbent incumbent, Budget budget
    ) except -1 nogil
    cdef void note_search(self, int64_t work, bint some_are_light) noexcept nogil
    cdef int salvage(self, Incumbent incumbent) except -1


cdef bint suits_a_tree(Program program) except -1
