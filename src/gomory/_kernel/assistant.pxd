cimport cython
from libc.stdint cimport int64_t

from gomory._kernel.budget cimport Budget
from gomory._kernel.matrix cimport Matrix
from gomory._kernel.sharing cimport Board, Share
from gomory._kernel.tree cimport Tree


@cython.final
cdef class Assistant:
    cdef Matrix matrix
    cdef int mechanisms
    cdef Tree tree

    cdef int do_share(self, Board board, Share share, int64_t work, Budget budget) except -1
    cdef int finish_round(self, Tree owner, int outcome, int64_t last_work, Budget budget) except -1
