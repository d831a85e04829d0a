# The tree itself. It only grows: threads read it without locks, and publish what they add.
#
# A node's sheets hold upper estimates of bounds. Each bound holds for every solution in the node,
# at every point of the box, and its constant has been raised by all the error that floats can make.


cdef extern from "tree/nodes_simd.h" nogil:
    enum:
        SHEET_LANES
        INNER_SHEETS  # Of a node that has children, only so many are read.

    ctypedef struct Sheet:
        Sheet *next
        void **records
        int used

    ctypedef struct Node:
        Node *children
        Node *parent
        int64_t bound
        int place
        int busy

    ctypedef struct OpenNode:
        double value
        Node *node

    ctypedef struct Sieve:
        const double *point
        int width
        double cutoff
        double near
        const Node *settled
        OpenNode *queue
        OpenNode *open
        int64_t sheets
        int queued

    double *sheet_lines(const Sheet *sheet)
    Sheet *first_sheet(const Node *node)
    size_t sheet_size(int width)
    Node *sibling(const Node *node, int width)


@cython.final
cdef class Arena:
    cdef Storage storage
    cdef Allowance allowance
    cdef int64_t admitted
    cdef char *bytes
    cdef Py_ssize_t bytes_left
    cdef num *slots
    cdef Py_ssize_t slots_left

    cdef bint prepare(self, Py_ssize_t size, Py_ssize_t slots) except -1 nogil
    cdef void *take(self, Py_ssize_t size) noexcept nogil
    cdef num *keep(self, const num *numbers, Py_ssize_t count) except NULL nogil
    cdef void clear(self) noexcept nogil


@cython.final
cdef class SharedTree:
    cdef Box box
    cdef Allowance allowance
    cdef list arenas
    cdef Node *root  # NULL if there is no memory even for that.

    cdef Arena new_arena(self)


cdef void start_sheet(Sheet *sheet) noexcept nogil
cdef void fill_lane(Sheet *sheet, const double *form, int width, bint ray) noexcept nogil
cdef bint has_room(const Node *node, int most_sheets) noexcept nogil
cdef bint add_bound(
    Node *node, const double *form, int width, bint ray, void *record, int most_sheets, Arena arena
) except -1 nogil
cdef bint split(Node *node, int variable, int64_t floor, int width, Arena arena) except -1 nogil
cdef double least_of(const Sheet *sheet, Sieve *sieve, double enough) noexcept nogil
cdef double values_on(
    const Node *node, Sieve *sieve, int most, double *values, int *count
) noexcept nogil
cdef int sift_queue(Sieve *sieve, int count, int room) noexcept nogil


cdef inline Py_ssize_t aligned(Py_ssize_t size) noexcept nogil:
    return (size + 31) & ~31
