cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

from gomory._kernel.base cimport (
    FAILED, Budget, Owner, PivotOrder, add, add_times, int128, is_finite, num, store,
)
from gomory._kernel.lp cimport Domain, FloatTableau, Matrix, Program

include "rounding.pxd"
include "float_bound.pxd"
include "integer_bound.pxd"
include "lifting.pxd"
include "linear_system.pxd"
include "exact_basis.pxd"
include "exact_simplex.pxd"
