"""What every engine stands on: the interface, a job and its answers, and what threads share."""

cimport cython
from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY, fabs, ilogb
from libc.string cimport memcpy

from gomory._kernel.base cimport (
    NO_BOUND, WideResults, address, bit_length, compare, copy_numbers, is_narrow, is_one_word,
    sign_word, store_list, take_doubles, take_ints, to_list, to_python, words_for, write_words,
)
from gomory._kernel.lp cimport OWN_PROGRAM, Ratio, make_dual_feasible, settle_basis
from gomory._kernel.presolve cimport Subproblem
from gomory._kernel.proof cimport DENOMINATOR, FIRST_COLUMN, OBJECTIVE, ExactSimplex
from gomory._kernel.sparse cimport pivot_limit, suggest_basis

import numpy as np

include "forms.pxi"
include "survey.pxi"
include "job.pxi"
include "answers.pxi"
include "engine.pxi"
