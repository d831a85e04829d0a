cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from gomory._kernel.base cimport FAILED, Budget, Owner, num
from gomory._kernel.lp cimport ExactTableau, Point, Program

include "cut_points.pxd"
include "cut_system.pxd"
include "cut_forms.pxd"
include "cut_log.pxd"
include "cut_group.pxd"
include "chain.pxd"
include "recession.pxd"
include "cut_rules.pxd"
include "cutting_planes.pxd"
