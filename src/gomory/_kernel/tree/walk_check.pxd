cdef int check_walk(
    KnownOptimum known, const Node *root, BestPiece best, const Frontier *frontier
) except -1 nogil
