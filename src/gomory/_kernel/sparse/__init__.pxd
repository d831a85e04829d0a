cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t

from gomory._kernel.base cimport Budget, Storage, num
from gomory._kernel.lp cimport Program

include "lifting.pxd"
include "matrix.pxd"
include "ratio_test.pxd"
include "factor.pxd"
include "rational_system.pxd"
include "scaled_program.pxd"
include "dual_simplex.pxd"
include "safe_bound.pxd"
include "exact_lp.pxd"
