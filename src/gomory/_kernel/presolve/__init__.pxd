cimport cython

from gomory._kernel.base cimport Budget, Mechanisms, Owner
from gomory._kernel.lp cimport KnownOptimum, Matrix, Point, Span, report_loss
from gomory._kernel.proof cimport FloatBound
from gomory._kernel.sparse cimport DualSimplex, ScaledProgram

include "ranges.pxd"
include "scaled_optimum.pxd"
include "subproblem.pxd"
include "extents.pxd"
include "reductions.pxd"
include "range_presolve.pxd"
