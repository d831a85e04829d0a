cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from gomory._kernel.base cimport Allowance, Budget, Margin, Storage, int128, num, publish, published
from gomory._kernel.engine cimport Survey
from gomory._kernel.lp cimport Domain, FloatTableau, Incumbent, IndexedProgram, KnownOptimum, Matrix
from gomory._kernel.presolve cimport Ranges
from gomory._kernel.proof cimport UNDERFLOW, ExactBasis, FloatBound, Limits, rounding_error
from gomory._kernel.search cimport Branch, Brancher

include "box.pxd"
include "nodes.pxd"
include "frontier.pxd"
include "node_lp.pxd"
include "bounds.pxd"
include "pieces.pxd"
include "hints.pxd"
include "best_piece.pxd"
include "walk_check.pxd"
include "growth.pxd"
include "walk.pxd"
