cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t

from gomory._kernel.base cimport Allowance, Budget, Margin, Storage, int128, spend
from gomory._kernel.engine cimport Engine, Task
from gomory._kernel.lp cimport ExactTableau, Program

include "chamber.pxd"
include "atlas.pxd"
include "investment.pxd"
include "residues.pxd"
include "phi_table.pxd"
include "corrections.pxd"
include "passes.pxd"
include "cone_lists.pxd"
include "cone_search.pxd"
include "correction_lists.pxd"
include "residue_search.pxd"
