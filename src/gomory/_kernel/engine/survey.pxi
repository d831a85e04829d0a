# What is known of the points beforehand.


@cython.final
cdef class Survey(Owner):
    """The range of each right-hand side and bound over all the points announced so far."""

    def __init__(self, int size):
        self.size = size
        self.first = self.storage.numbers(size)
        self.varies = <bint *>self.storage.take(size, sizeof(bint))
        self.least = take_doubles(self.storage, 2 * size)
        self.most = self.least + size

    cdef int widen(self, int place, num least, num most) except -1:
        """Take in one number's range at some points. Raise `count` once all in."""
        if not self.count:
            store(&self.first[place], least)
            self.least[place], self.most[place] = INFINITY, -INFINITY
        if compare(least, self.first[place]) or compare(most, self.first[place]):
            self.varies[place] = True
        self.least[place] = min(self.least[place], approximate(least, 1))
        self.most[place] = max(self.most[place], approximate(most, 1))
        return 0

    cdef int show_point(self, const num *b) except -1:
        cdef int place
        for place in range(self.size):
            if self.varies[place] or b[place] != self.first[place] or not self.count:
                self.widen(place, b[place], b[place])
        self.count += 1
        return 0
