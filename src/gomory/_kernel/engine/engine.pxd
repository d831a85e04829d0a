# An engine is one way to answer a point. The scheduler offers each point to the engines in turn,
# and tells each how much work it may spend. sweep/engines.pxi lists them.
#
# The question comes in the incumbent: find the best solution that beats its cutoff, which also
# carries any gap. An engine leaves there whatever it learns, be it a solution or a dual bound.


cdef enum Attempt:
    UNDECIDED
    GAVE_UP  # More work would not help.
    SETTLED  # Nothing beats the cutoff. With no cutoff, nothing is feasible.
    SOLVED  # Nothing beats the solution itself. With no solution, nothing is feasible.


cdef extern from *:
    const int64_t UNLIMITED "((int64_t)1 << 61)"  # Work.


# What all threads share.
@cython.final
cdef class Caches:
    cdef Mechanisms mechanisms
    cdef tuple engines  # The scheduler's whole list.
    cdef Allowance allowance
    cdef double points  # That have been announced.
    cdef Survey survey  # None unless an engine has asked for one.
    cdef dict kept  # Whatever engines keep for one another, by its class.


# What the engines of one thread share.
@cython.final
cdef class Task:
    cdef Caches caches
    cdef Forms forms
    cdef Point point
    cdef Incumbent incumbent
    cdef dict kept
    cdef tuple lineup  # The terms of its engines.
    cdef bint is_exact  # The last point was SOLVED.
    # The relaxation is, so the objective has been dropped. With rational data, any solution then
    # proves that the program is unbounded too.
    cdef bint is_unbounded
    cdef object board  # Where to ask other threads for help with a hard point, or None.
    cdef double seconds  # The limit on the searches at one point.
    cdef double foresight  # How many times a loss so far is still to come, from 1.
    cdef bint in_order  # The points come as an engine has arranged them,
    cdef void *hint  # and this one has that engine's hint, or NULL.


cdef class Engine(Owner):
    cdef Margin before
    cdef Task task
    cdef Point point
    cdef Incumbent incumbent
    cdef Mechanisms mechanisms
    cdef bint suits  # The program.
    cdef double usual  # The work that the engines after it usually take.
    cdef int64_t invested  # In the present attempt, on caches. The scheduler does not charge it.

    cdef int prepare(self) except -1
    cdef bint begin_job(self) except -1
    cdef bint applies(self) except -1 nogil
    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil
    cdef int resume(self, int64_t work, Budget budget) except -1 nogil
    cdef int learn(self, int64_t work) except -1 nogil
    cdef int hand_over(self) except -1 nogil
    cdef bint write(self, AnswerWriter writer, int64_t index) except -1 nogil
    cdef int look_up(self, Job job, int64_t first, int count, int *missed) noexcept nogil
    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil
    cdef bint assist(self, Budget budget) except -1
