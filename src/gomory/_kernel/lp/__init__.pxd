cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.base cimport (
    FAILED, NO_BOUND, Budget, Margin, Owner, Storage, compare, compare_products, is_finite,
    is_handle, num, sparse_dot, trailing_zeros,
)

include "exact_tableau.pxd"
include "program.pxd"
include "point.pxd"
include "indexed_program.pxd"
include "domain.pxd"
include "simplex.pxd"
include "known_optimum.pxd"
include "incumbent.pxd"
include "float_tableau.pxd"
include "matrix.pxd"
include "pseudocosts.pxd"
