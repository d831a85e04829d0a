cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.base cimport NO_BOUND, Budget, Margin, Storage, compare, int128, is_handle, num

include "exact_tableau.pxd"
include "sparse_system.pxd"
include "program.pxd"
include "indexed_program.pxd"
include "domain.pxd"
include "simplex.pxd"
include "known_optimum.pxd"
include "incumbent.pxd"
include "float_tableau.pxd"
include "proof.pxd"
