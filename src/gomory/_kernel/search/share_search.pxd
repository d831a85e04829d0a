@cython.final
cdef class ShareSearch:
    cdef IndexedProgram indexed
    cdef int mechanisms
    cdef SearchTree tree

    cdef int do_share(self, Board board, Share share, int64_t work, Budget budget) except -1
    cdef int finish_round(
        self, SearchTree owner, int outcome, int64_t last_work, Budget budget
    ) except -1
