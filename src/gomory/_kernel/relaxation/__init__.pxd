cimport cython
from libc.math cimport fabs, rint
from libc.stdint cimport int64_t

from gomory._kernel.base cimport Budget, Mechanisms, Owner, Ranked, num
from gomory._kernel.engine cimport Task
from gomory._kernel.lp cimport Incumbent, Point, Program, Pseudocosts
from gomory._kernel.presolve cimport Subproblem
from gomory._kernel.proof cimport ExactSimplex
from gomory._kernel.sparse cimport ScaledProgram, Snapshot

include "arbiter.pxd"
include "node_solver.pxd"
include "choice.pxd"
