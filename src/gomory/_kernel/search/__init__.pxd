cimport cython
from libc.math cimport cbrt
from libc.stdint cimport int32_t, int64_t, uint64_t

from gomory._kernel.base cimport Budget, Margin, Storage, int128, num
from gomory._kernel.groups cimport Chamber
from gomory._kernel.lp cimport (
    Domain, ExactTableau, FloatTableau, Incumbent, IndexedProgram, Point, Program, Ratio, Row,
    report_loss,
)
from gomory._kernel.proof cimport ExactBasis, IntegerBound, Limits, Threshold

include "branching.pxd"
include "flips.pxd"
include "lattice.pxd"
include "light_box.pxd"
include "method_tally.pxd"
include "leaf_proof.pxd"
include "relaxation.pxd"
include "root_cuts.pxd"
include "rounding.pxd"
include "region_extent.pxd"
include "sharing.pxd"
include "depth_first.pxd"
include "light_search.pxd"
include "share_search.pxd"
include "search.pxd"
