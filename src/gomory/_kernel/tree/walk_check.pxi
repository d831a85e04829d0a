# The known-optimum check of a walk through the shared tree, between any two of its steps.


cdef int check_walk(
    KnownOptimum known, const Node *root, BestPiece best, const Frontier *frontier
) except -1 nogil:
    """Each bound on the optimum's path must admit it, and one of those nodes must still be open."""
    cdef bint is_open = is_found(known, best)
    cdef Sieve sieve = best.sieve  # A copy, so that no work is counted.
    cdef const Node *node = root
    cdef Py_ssize_t place
    with gil:
        while node:
            if least_of(first_sheet(node), &sieve, -INFINITY) < known.objective:
                report_loss("a bound in the shared tree")
            for place in range(frontier.count):
                if frontier.heap[place].node == node:
                    is_open |= frontier.heap[place].value >= known.objective
            node = <Node *>published(<void **>&node.children)
            if node != NULL and known.x[node.place // 2] > node.bound:
                node = sibling(node, sieve.width)
    return 0 if is_open else report_loss("closing a node of the shared tree")


cdef bint is_found(KnownOptimum known, BestPiece best) except -1 nogil:
    if not best.piece:
        return False
    answer = best.maker.answer(best.piece, &best.point)
    known.check_solution(answer + FIRST_COLUMN, answer[DENOMINATOR])
    return not known.compare(answer[OBJECTIVE], answer[DENOMINATOR])
