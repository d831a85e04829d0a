cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

include "float_mode.pxd"
include "machine.pxd"
include "integers.pxd"
include "mechanisms.pxd"
include "budget.pxd"
include "modular.pxd"
include "storage.pxd"
include "words.pxd"
include "sorting.pxd"
include "ordering.pxd"
