"""The extension's entry: the engine that owns one program's caches and its threads' workers."""

cimport cython

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.integers cimport from_python, num, pool_mark, pool_release
from gomory._kernel.base.mechanisms cimport (
    CHAMBERS,
    CUTS,
    EAGER,
    FIXING,
    GUIDE,
    LATTICE,
    PROPAGATION,
    RESIDUE_SEARCH,
    REUSE,
    ROUNDING,
    SHARED_TREE,
    SHARING,
    TABLES,
    TARGETS,
)
from gomory._kernel.groups.atlas cimport Atlas
from gomory._kernel.lp.exact_tableau cimport ExactTableau
from gomory._kernel.lp.indexed_program cimport IndexedProgram
from gomory._kernel.lp.program cimport Program
from gomory._kernel.lp.simplex cimport make_dual_feasible, settle_basis
from gomory._kernel.search.sharing cimport Board
from gomory._kernel.sweep.job cimport Job
from gomory._kernel.sweep.router cimport ROUTES, Router
from gomory._kernel.sweep.tree_route cimport TreeKeeper, suits_a_tree
from gomory._kernel.sweep.worker cimport Worker

MECHANISMS = {
    "chambers": CHAMBERS,
    "tables": TABLES,
    "residue search": RESIDUE_SEARCH,
    "guide": GUIDE,
    "propagation": PROPAGATION,
    "fixing": FIXING,
    "rounding": ROUNDING,
    "cuts": CUTS,
    "lattice": LATTICE,
    "targets": TARGETS,
    "reuse": REUSE,
    "sharing": SHARING,
    "shared tree": SHARED_TREE,
    "eager": EAGER,
}
ROUTE_NAMES = (
    "chamber", "phi table", "reuse", "residue search", "shared tree", "branch and bound"
)

cdef int STALE_REFUSALS = 1000


@cython.final
cdef class Engine:
    """Answers one program at any b, from any number of threads.

    Building it runs phase one, which may raise OutOfTime. If the relaxation is `unbounded`, the
    engine looks only for feasible points: with rational data, any one proves the program unbounded.
    """

    cdef IndexedProgram indexed
    cdef Atlas atlas
    cdef TreeKeeper keeper  # None if there is to be no shared tree.
    cdef list idle
    cdef long long memory
    cdef int mechanisms
    cdef readonly bint unbounded

    def __init__(self, Program program, long long memory, int mechanisms, Budget budget):
        cdef ExactTableau tableau = program.slack_tableau()
        cdef Py_ssize_t mark = pool_mark()
        try:
            self.unbounded = not make_dual_feasible(tableau, budget)
            if self.unbounded:
                program = program.without_objective()
                tableau = program.slack_tableau()
            with nogil:
                settle_basis(tableau, budget)
        finally:
            pool_release(mark)
        self.indexed = IndexedProgram(program)
        self.memory, self.mechanisms = memory, mechanisms
        self.start_caches(tableau)

    @property
    def cache_size(self):
        """The bytes that the caches take."""
        return self.memory - self.atlas.allowance.left

    def refresh(self):
        """Empty caches that are full and keep turning new entries away."""
        if self.atlas.allowance.refusals > STALE_REFUSALS + 4 * len(self.atlas):
            self.start_caches(self.atlas.root.tableau)

    def expect(self, Job job):
        """Look over a job's points, once, before any thread runs it."""
        cdef TreeKeeper keeper = self.keeper
        if keeper is not None and job.count:
            job.show(keeper.survey)
            self.announce(keeper, job.count)

    def run(self, Job job, Budget budget, Board board=None):
        """Work on a job, beside any other threads. Returns how many points each route answered."""
        cdef Worker worker = self.hire()
        try:
            worker.run(job, board if self.mechanisms & SHARING else None, budget)
            return [worker.routes[route] for route in range(ROUTES)]
        finally:
            self.release(worker)

    def assist(self, Board board, Budget budget):
        """Help another thread with a part of a hard point. False once none needs help."""
        cdef Worker worker = self.hire()
        try:
            return worker.assist(board, budget)
        finally:
            self.release(worker)

    def answer(self, b):
        """Answer a list or tuple of ints: (objective, denominator, x), or None if infeasible.

        Anything else gets NotImplemented.
        """
        if not isinstance(b, (list, tuple)) or len(b) != self.indexed.program.rows:
            return NotImplemented
        for value in b:
            if type(value) is not int:
                return NotImplemented
        if self.keeper is not None:
            self.expect_point(b)
        cdef Worker worker = self.hire()
        try:
            return worker.answer_plain(b, Budget())
        finally:
            self.release(worker)

    cdef int start_caches(self, ExactTableau tableau) except -1:
        cdef Atlas atlas = Atlas(tableau, self.memory)
        cdef TreeKeeper keeper = None
        if self.mechanisms & SHARED_TREE and suits_a_tree(self.indexed):
            keeper = TreeKeeper(self.indexed, tableau, atlas.allowance)
        self.atlas, self.keeper, self.idle = atlas, keeper, []
        return 0

    cdef int expect_point(self, b) except -1:
        cdef TreeKeeper keeper = self.keeper
        cdef Py_ssize_t mark = pool_mark()
        cdef num value
        cdef int row
        for row in range(len(b)):
            value = from_python(b[row])
            keeper.survey.widen(row, value, value)
        pool_release(mark)
        return self.announce(keeper, 1)

    cdef int announce(self, TreeKeeper keeper, long long count) except -1:
        """Idle workers let go of a tree that is dropped, so that its memory comes back at once."""
        cdef Worker worker
        if keeper.announce(count):
            for worker in list(self.idle):
                worker.router.tree_route.prepare()
        return 0

    cdef Worker hire(self):
        if self.idle:
            return self.idle.pop()
        return Worker(Router(self.indexed, self.atlas, self.keeper, self.mechanisms))

    cdef void release(self, Worker worker):
        worker.writer = None
        if worker.router.atlas is self.atlas:
            self.idle.append(worker)
