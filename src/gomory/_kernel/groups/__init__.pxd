cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint8_t

from gomory._kernel.base cimport Allowance, Budget, Margin, Owner, int128
from gomory._kernel.engine cimport Engine, Task
from gomory._kernel.lp cimport ExactTableau

include "region.pxd"
include "atlas.pxd"
include "investment.pxd"
include "residues.pxd"
include "group_solutions.pxd"
include "passes.pxd"
include "cone_lists.pxd"
include "cone_search.pxd"
include "residue_search.pxd"
