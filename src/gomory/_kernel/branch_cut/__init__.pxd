cimport cython
from libc.math cimport fabs, rint
from libc.stdint cimport int64_t, uint64_t

from gomory._kernel.base cimport Budget, Ranked, Storage, num
from gomory._kernel.cuts cimport CommonCuts, Separator
from gomory._kernel.lp cimport Incumbent, Point, Program, Span
from gomory._kernel.presolve cimport Subproblem
from gomory._kernel.proof cimport ExactSimplex
from gomory._kernel.sparse cimport ScaledProgram, Snapshot

include "arbiter.pxd"
include "open_nodes.pxd"
include "exchanges.pxd"
include "node_solver.pxd"
include "choice.pxd"
include "diving.pxd"
include "root_node.pxd"
include "scouting.pxd"
include "branch_and_cut.pxd"
