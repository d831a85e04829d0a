@cython.final
cdef class Worker:
    cdef Margin before
    cdef Storage storage
    cdef Router router
    cdef AnswerWriter writer  # For the job in hand.
    cdef int64_t routes[ROUTES]
    cdef int64_t size  # Of the claim in hand.
    cdef double seen  # The points of all its claims.
    cdef int64_t claim_work  # The budget's work when it was made.
    cdef int64_t claim_walks  # And the count of the shared tree's answers.
    cdef Pending *pending  # With room for as many again, which sorting needs.
    cdef int capacity
    cdef int count
    cdef int taken
    cdef int64_t current  # The point being searched, or -1.
    cdef Margin after

    cdef int run(self, Job job, Board board, Budget budget) except -1
    cdef bint assist(self, Board board, Budget budget) except -1
    cdef object answer_plain(self, object b, Budget budget)
