# What is known of the points beforehand.

cdef double ODD_PART = 64  # Fewer points than one in so many may be left out of a range.


cdef enum:
    CLASSES = 12
    CLASS_BITS = 8


@cython.final
cdef class Survey(Owner):
    """The range of each right-hand side and bound that varies, over the points announced so far.

    It leaves out a few that are far larger than all the others, such as 1e15 for no limit.
    """

    def __init__(self, int size):
        self.size = size
        self.first = self.storage.numbers(size)
        self.varies = <bint *>self.storage.take(size, sizeof(bint))
        self.least = take_doubles(self.storage, 2 * size)
        self.most = self.least + size
        self.classes = <SizeClass *>self.storage.take(size, CLASSES * sizeof(SizeClass))

    cdef int widen(self, int place, num least, num most, double weight) except -1:
        """Take in one number's range at so many points. Raise `count` once all are in."""
        cdef SizeClass *classes = self.classes + place * CLASSES
        if not self.count and not self.varies[place]:
            store(&self.first[place], least)
        if not self.varies[place]:
            self.varies[place] = (
                compare(least, self.first[place]) != 0 or compare(most, self.first[place]) != 0
            )
            if self.varies[place] and self.count:
                add_to_class(classes, self.first[place], self.first[place], self.count)
        if self.varies[place]:
            add_to_class(classes, least, most, weight)
            take_usual_classes(self, place)
        return 0

    cdef int show_point(self, const num *b) except -1:
        cdef int place
        for place in range(self.size):
            if self.varies[place] or b[place] != self.first[place] or not self.count:
                self.widen(place, b[place], b[place], 1)
        self.count += 1
        return 0


cdef inline int class_of(double size) noexcept:
    return min(ilogb(max(size, 1.0)) // CLASS_BITS, CLASSES - 1)


cdef int add_to_class(SizeClass *classes, num least, num most, double weight) except -1:
    cdef double low = approximate(least, 1), high = approximate(most, 1)
    cdef SizeClass *own = classes + class_of(max(-low, high))
    own.least = min(own.least, low) if own.weight else low
    own.most = max(own.most, high) if own.weight else high
    own.weight += weight
    return 0


cdef void take_usual_classes(Survey survey, int place) noexcept:
    """Those below an empty one that few points are above. Large ones, once in, stay longer."""
    cdef const SizeClass *classes = survey.classes + place * CLASSES
    cdef int index, last = class_of(max(-survey.least[place], survey.most[place]))
    cdef double total = 0, left
    for index in range(CLASSES):
        total += classes[index].weight
    survey.least[place], survey.most[place], left = INFINITY, -INFINITY, total
    for index in range(CLASSES):
        if classes[index].weight:
            survey.least[place] = min(survey.least[place], classes[index].least)
            survey.most[place] = max(survey.most[place], classes[index].most)
            left -= classes[index].weight
        elif left * ODD_PART * (1 + (index < last)) < total:
            break
