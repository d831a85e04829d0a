# The nodes of the shared tree, and the memory that they are made from.
#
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


cdef extern from "tree/nodes_simd.h" nogil:
    double least_value(const Sheet *sheet, Sieve *sieve, double enough)
    double all_values(const Sheet *sheet, Sieve *sieve, int most, double *values, int *count)
    int sift(Sieve *sieve, int count, int room)


cdef enum:
    SMALLEST_BLOCK = 1 << 11
    LARGEST_BLOCK = 1 << 22
    BLOCK_PART = 4  # Each block adds this part to an arena, so that little of it lies unused.
    WIDE_OVERHEAD = 48  # The bytes of a wide number besides its digits.


@cython.final
cdef class Arena(Owner):
    """One thread's supply of small, aligned, zeroed pieces of memory, side by side.

    It draws on `allowance` unless that is None, and pays it back in the end.
    """

    cdef Allowance allowance
    cdef int64_t admitted
    cdef char *bytes
    cdef Py_ssize_t bytes_left
    cdef num *slots
    cdef Py_ssize_t slots_left

    def __init__(self, Allowance allowance):
        self.allowance = allowance

    cdef bint prepare(self, Py_ssize_t size, Py_ssize_t slots) except -1 nogil:
        """Make room to `take` so many bytes, each part `aligned`, and to `keep` so many numbers."""
        cdef Py_ssize_t block = min(max(self.admitted // BLOCK_PART, SMALLEST_BLOCK), LARGEST_BLOCK)
        if size > self.bytes_left:
            size = max(size, block)
            if not admit(self, size):
                return False
            self.bytes, self.bytes_left = <char *>self.storage.take(size, 1), size
        if slots > self.slots_left:
            slots = max(slots, block // (2 * <Py_ssize_t>sizeof(num)))
            if not admit(self, slots * sizeof(num)):
                return False
            self.slots, self.slots_left = self.storage.numbers(slots), slots
        return True

    cdef void *take(self, Py_ssize_t size) noexcept nogil:
        cdef char *start = self.bytes
        self.bytes += aligned(size)
        self.bytes_left -= aligned(size)
        return start

    cdef num *keep(self, const num *numbers, Py_ssize_t count) except NULL nogil:
        cdef num *slots = self.slots
        cdef Py_ssize_t index
        cdef int64_t digits = 0
        self.slots += count
        self.slots_left -= count
        copy_numbers(slots, numbers, count)
        for index in range(count):
            if is_handle(numbers[index]):
                digits += WIDE_OVERHEAD + bit_length(numbers[index]) // 8
        if digits and not admit(self, digits):
            self.slots_left = 0  # The next would be refused too.
        return slots

    cdef void clear(self) noexcept nogil:
        self.storage.clear()
        if self.allowance is not None:
            fetch_add(&self.allowance.left, self.admitted)
        self.admitted = self.bytes_left = self.slots_left = 0


cdef inline bint admit(Arena arena, int64_t size) noexcept nogil:
    if arena.allowance is not None and not arena.allowance.admit(size):
        return False
    arena.admitted += size
    return True


@cython.final
@cython.no_gc_clear
cdef class SharedTree:
    cdef Box box
    cdef Allowance allowance
    cdef list arenas
    cdef Node *root  # NULL if there is no memory even for that.

    def __init__(self, Box box, Allowance allowance):
        self.box, self.allowance, self.arenas = box, allowance, []
        cdef Arena arena = self.new_arena()
        cdef Py_ssize_t size = sizeof(Node) + sheet_size(box.width)
        if box.usable and arena.prepare(size, 0):
            self.root = <Node *>arena.take(size)
            start_sheet(first_sheet(self.root))

    cdef Arena new_arena(self):
        """An arena that lives as long as the tree."""
        arena = Arena(self.allowance)
        self.arenas.append(arena)
        return arena

    def __dealloc__(self):
        cdef Arena arena
        for arena in self.arenas or ():
            arena.clear()


cdef void start_sheet(Sheet *sheet) noexcept nogil:
    cdef int lane
    for lane in range(SHEET_LANES):
        sheet_lines(sheet)[lane], sheet_lines(sheet)[SHEET_LANES + lane] = 1, INFINITY


cdef void fill_lane(Sheet *sheet, const double *form, int width, bint ray) noexcept nogil:
    cdef double *lane = sheet_lines(sheet) + sheet.used
    cdef int term
    lane[0] = INFINITY if ray else 1
    for term in range(1, width):
        lane[(term + 1) * SHEET_LANES] = form[term]
    publish_double(&lane[SHEET_LANES], form[0])
    sheet.used += 1


cdef bint has_room(const Node *node, int most_sheets) noexcept nogil:
    """Whether a node could take another bound just now."""
    cdef Sheet *sheet = first_sheet(node)
    while most_sheets > 1 and published(<void **>&sheet.next):
        sheet, most_sheets = sheet.next, most_sheets - 1
    return most_sheets > 1 or sheet.used < SHEET_LANES


cdef bint add_bound(
    Node *node, const double *form, int width, bint ray, void *record, int most_sheets, Arena arena
) except -1 nogil:
    """Keep a bound, unless the node or memory is full, or another thread is adding to the node."""
    cdef Sheet *sheet = first_sheet(node)
    cdef Sheet *fresh
    cdef Py_ssize_t records_size = SHEET_LANES * sizeof(void *)
    if not (arena.prepare(sheet_size(width) + records_size, 0) and claim_flag(&node.busy)):
        return False
    while sheet.next:
        sheet, most_sheets = sheet.next, most_sheets - 1
    if sheet.used == SHEET_LANES and most_sheets > 1:
        fresh = <Sheet *>arena.take(sheet_size(width))
        start_sheet(fresh)
        publish(<void **>&sheet.next, fresh)
        sheet = fresh
    cdef bint room = sheet.used < SHEET_LANES
    if room:
        if record and not sheet.records:
            publish(<void **>&sheet.records, arena.take(records_size))
        if record:
            publish(&sheet.records[sheet.used], record)
        fill_lane(sheet, form, width, ray)
    release_flag(&node.busy, 0)
    return room


cdef bint split(Node *node, int variable, int64_t floor, int width, Arena arena) except -1 nogil:
    """Give a leaf two children, unless another thread has. False if it still has none."""
    cdef Py_ssize_t size = 2 * (sizeof(Node) + sheet_size(width))
    cdef Node *lower
    cdef Node *upper
    if not arena.prepare(size, 0):
        return published(<void **>&node.children) != NULL
    lower = <Node *>arena.take(size)
    upper = sibling(lower, width)
    lower.parent, lower.place, lower.bound = node, 2 * variable + 1, floor
    upper.parent, upper.place, upper.bound = node, 2 * variable, floor + 1
    start_sheet(first_sheet(lower))
    start_sheet(first_sheet(upper))
    publish_first(<void **>&node.children, lower)
    return True


cdef double least_of(const Sheet *sheet, Sieve *sieve, double enough) noexcept nogil:
    return least_value(sheet, sieve, enough)


cdef double values_on(
    const Node *node, Sieve *sieve, int most, double *values, int *count
) noexcept nogil:
    return all_values(first_sheet(node), sieve, most, values, count)


cdef int sift_queue(Sieve *sieve, int count, int room) noexcept nogil:
    return sift(sieve, count, room)


cdef inline Py_ssize_t aligned(Py_ssize_t size) noexcept nogil:
    return (size + 31) & ~31
