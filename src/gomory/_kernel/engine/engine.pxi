# The interface of an engine. See engine.pxd.


@cython.final
cdef class Caches:
    def __init__(self, int64_t memory, Mechanisms mechanisms, tuple engines):
        self.mechanisms, self.allowance, self.kept = mechanisms, Allowance(memory), {}
        self.engines = engines


@cython.final
cdef class Task:
    def __init__(self, Forms forms, Caches caches, tuple lineup):
        self.forms, self.is_unbounded = forms, forms.unbounded
        self.point, self.incumbent = Point(forms.program), Incumbent(forms.program)
        self.caches, self.lineup, self.kept, self.foresight = caches, lineup, {}, 1
        self.seconds = INFINITY


cdef class Engine(Owner):
    """Each thread has its own. A subclass needs only `attempt`, and a `name` for the statistics.

    `rests_on` has the kinds of number, other than rows, that must not vary for what it stores to
    hold. It is left out for a program in which they do. One that rests on none of them asks for the
    `changes_since` its last point.
    """

    rests_on = OWN_PROGRAM

    def __init__(self, Task task):
        self.task, self.point, self.incumbent = task, task.point, task.incumbent
        self.mechanisms, self.suits = task.caches.mechanisms, True

    cdef int prepare(self) except -1:
        """Once, when all of the thread's engines have been made."""
        return 0

    cdef bint begin_job(self) except -1:
        """True if it has had to drop what all threads had stored."""
        return False

    cdef bint applies(self) except -1 nogil:
        """To the point in hand, in a program that it `suits`."""
        return True

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        """Start on the point, spend about so much work at most, and return the Attempt."""
        return GAVE_UP

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        """Go on with an attempt that was undecided. Only a complete search is asked to."""
        return GAVE_UP

    cdef int learn(self, int64_t work) except -1 nogil:
        """It applied, and the engines after it have taken so much work to settle the point."""
        return 0

    cdef int hand_over(self) except -1 nogil:
        """Put in the incumbent what it holds itself, after an attempt that won or was stopped."""
        return 0

    cdef bint write(self, AnswerWriter writer, int64_t index) except -1 nogil:
        """Write an optimum that it holds itself, if that is quicker than handing it over."""
        return False

    cdef int look_up(self, Job job, int64_t first, int count, int *missed) noexcept nogil:
        """Write the optima of a block of points at once. Returns how many it missed, or -1."""
        return -1

    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil:
        """Put some points in the order that it likes. `spare` has room for as many."""
        return 0

    cdef bint assist(self, Budget budget) except -1:
        """Wait for a part of another thread's point, and search it. False if none can come."""
        return False
