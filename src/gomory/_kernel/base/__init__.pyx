"""Integers of any size, memory, the budget of work and time, and the machine."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport uintptr_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

include "float_mode.pxi"
include "integers.pxi"
include "mechanisms.pxi"
include "budget.pxi"
include "modular.pxi"
include "storage.pxi"
include "words.pxi"
include "sorting.pxi"
include "ordering.pxi"
