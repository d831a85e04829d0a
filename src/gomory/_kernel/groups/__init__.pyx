"""Pure-integer points by their LP basis: chambers, residues, phi tables, residue and cone search.

May import `lp` and `base`.
"""

cimport cython
from libc.math cimport fabs, floor, ldexp, rint, sqrt
from libc.stdint cimport UINT64_MAX
from libc.stdlib cimport llabs, qsort
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    WIDE, is_finite, is_narrow, make_divisor, narrow_limit, num, pool_mark, pool_release, prefetch,
    publish, published, take_doubles, take_int64s, take_ints, trailing_zeros,
)
from gomory._kernel.lp cimport entering_column, is_fixed, row_of

include "chamber.pxi"
include "corrections.pxi"
include "atlas.pxi"
include "residues.pxi"
include "phi_table.pxi"
include "lookup.pxi"
include "cone_lists.pxi"
include "passes.pxi"
include "correction_lists.pxi"
include "cone_search.pxi"
include "residue_search.pxi"
