cimport cython
from libc.math cimport cbrt
from libc.stdint cimport int64_t, uint64_t, uint8_t

from gomory._kernel.base cimport (
    FAILED, Allowance, Budget, Margin, Mechanisms, Owner, Storage, approximate, from_machine,
    int128, mul, mul_overflows, num, stays_narrow, store,
)
from gomory._kernel.lp cimport ExactTableau, Incumbent, IndexedProgram, Point, Program
from gomory._kernel.sparse cimport ScaledProgram

include "forms.pxd"
include "survey.pxd"
include "job.pxd"
include "answers.pxd"
include "engine.pxd"
include "method_tally.pxd"
