"""Pure-integer points by their LP basis: regions, residues, phi tables, residue and cone search."""

cimport cython
from libc.math cimport INFINITY, fabs, floor, ldexp, rint, sqrt
from libc.stdint cimport UINT64_MAX, uint64_t
from libc.stdlib cimport llabs, qsort
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    CONE_SEARCH, EAGER, REGIONS, RESIDUE_SEARCH, TABLES, WIDE, Storage, clock, compare, fetch_add,
    is_finite, is_narrow, make_divisor, narrow_limit, note_use, num, pool_mark, pool_release,
    prefetch, publish, publish_count, published, published_count, spend, take_doubles, take_int64s,
    take_ints, trailing_zeros,
)
from gomory._kernel.engine cimport (
    SETTLED, SOLVED, UNDECIDED, Caches, Job, Pending, load_point, side_at,
)
from gomory._kernel.lp cimport BOUNDS, OWN_PROGRAM, Program, entering_column, is_fixed, row_of

include "region.pxi"
include "atlas.pxi"
include "region_engine.pxi"
include "investment.pxi"
include "residues.pxi"
include "phi_table.pxi"
include "table_engine.pxi"
include "group_solutions.pxi"
include "passes.pxi"
include "cone_lists.pxi"
include "cone_search.pxi"
include "residue_lists.pxi"
include "residue_search.pxi"
