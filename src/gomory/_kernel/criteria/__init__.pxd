cimport cython
from libc.stdint cimport int64_t, uint64_t

from gomory._kernel.base cimport Budget, Storage, num
from gomory._kernel.frank cimport CutLog, Group, Pass

include "residue_sample.pxd"
