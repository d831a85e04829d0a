cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t

from gomory._kernel.base cimport Allowance, Budget, Margin, Storage, int128, spend
from gomory._kernel.lp cimport ExactTableau, Incumbent, Program

include "chamber.pxd"
include "corrections.pxd"
include "atlas.pxd"
include "residues.pxd"
include "phi_table.pxd"
include "lookup.pxd"
include "cone_lists.pxd"
include "passes.pxd"
include "correction_lists.pxd"
include "cone_search.pxd"
include "residue_search.pxd"
