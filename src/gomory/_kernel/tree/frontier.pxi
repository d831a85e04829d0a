# The open nodes at one point, in a binary heap with the highest bound on top.


cdef struct Waiting:
    double value  # No solution in the node is better.
    Node *node
    bint solved  # That is its own LP's value at this point.


cdef struct Frontier:
    Waiting *heap
    Py_ssize_t count
    Py_ssize_t capacity


cdef inline double highest(const Frontier *frontier) noexcept nogil:
    return frontier.heap[0].value if frontier.count else -INFINITY


cdef inline int push(Frontier *frontier, Waiting item, Storage storage) except -1 nogil:
    cdef Py_ssize_t place = frontier.count
    cdef Waiting *heap = frontier.heap
    if place == frontier.capacity:
        heap = <Waiting *>storage.take(2 * place + 64, sizeof(Waiting))
        if place:
            memcpy(heap, frontier.heap, place * sizeof(Waiting))
        frontier.heap, frontier.capacity = heap, 2 * place + 64
    frontier.count += 1
    while place and heap[(place - 1) >> 1].value <= item.value:  # Ties go to the latest: a dive.
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = item
    return 0


cdef inline Waiting pop(Frontier *frontier) noexcept nogil:
    cdef Waiting *heap = frontier.heap
    cdef Waiting top = heap[0]
    cdef Py_ssize_t place = 0
    cdef Py_ssize_t child = 1
    frontier.count -= 1
    cdef Waiting last = heap[frontier.count]
    while child < frontier.count:
        child += heap[child + 1].value > heap[child].value
        if heap[child].value < last.value or child == frontier.count:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = last
    return top
