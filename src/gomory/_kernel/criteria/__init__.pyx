"""Judging criteria: the studies' measurements, cuts' features, and the rules that look ahead."""

cimport cython
from libc.math cimport INFINITY, fabs, fmin, sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.stdlib cimport llabs

from gomory._kernel.base cimport (
    FAILED, NO_BOUND, Budget, Owner, Storage, WideResults, add, add_times, address, approximate,
    bit_length, clear_numbers, clock, compare, compare_products, copy_numbers, divide_sum,
    from_machine, from_python, int128, is_finite, is_narrow, machine_value, mod, mul, num,
    pool_mark, pool_release, random_below, settle_pool, spend, store, sub, take_doubles, take_ints,
    to_list, to_python,
)
from gomory._kernel.frank cimport (
    Batch, Chain, CutForms, CutLog, CutPoint, CutSystem, CuttingPlanes, FirstRow, Group, Pass, Rule,
    is_whole, length, take_frank_cut,
)
from gomory._kernel.lp cimport LIMIT, ExactTableau, Program, is_fixed

import numpy as np

include "bound_rules.pxi"
include "candidates.pxi"
include "gap_steps.pxi"
include "residue_sample.pxi"
include "lookahead.pxi"
include "measurements.pxi"
