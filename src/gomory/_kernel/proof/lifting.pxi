# Dixon's p-adic lifting: the exact solution of a large system, at the cost of machine arithmetic.
#
# The matrix is factored once modulo the prime 2^61 - 1. Each step then gives 61 more bits of every
# unknown. Once the modulus is more than twice the largest top times the largest bottom that
# Cramer's rule allows, Euclid's algorithm recovers each unknown as a fraction.
#
# The true numbers are often far shorter, so it also tries to recover them early. Whatever it finds
# meets each equation modulo the modulus, and so exactly if both sides are below half of that.

cdef uint64_t PRIME = (<uint64_t>1 << 61) - 1
cdef int FIRST_TRY = 3  # Steps.
cdef int SURE_BITS = 12  # A top and a bottom that are each so much shorter are seldom chance.


@cython.final
cdef class Lifting(Owner):
    """Give it equations until its `rank` is its size. Then `lift`, and `recover` each unknown."""

    cdef int begin(self, int size, int width, int entries) except -1 nogil:
        cdef Py_ssize_t count = <Py_ssize_t>size * width
        cdef int unknown
        self.storage.clear()
        self.size, self.width, self.rank, self.bits = size, width, 0, 1
        self.start = take_ints(self.storage, 4 * size + 2 + entries)
        self.uses, self.pivots = self.start + size + 2, self.start + 2 * size + 2
        self.places, self.index = self.pivots + size, self.pivots + 2 * size
        self.entries = take_int64s(self.storage, entries + size // 32 + 2)
        self.marks = <uint64_t *>self.entries + entries
        for unknown in range(size):
            self.places[unknown] = size + unknown
        self.inverses = <uint64_t *>take_int64s(self.storage, 5 * size + 2)
        self.work = self.inverses + size
        self.lower = ResidueRows(<Py_ssize_t *>self.work + 2 * size, NULL, NULL, 0)
        self.upper = ResidueRows(self.lower.start + size + 1, NULL, NULL, 0)
        self.sides = self.storage.numbers(count + 4)
        self.contents, self.largest_top = self.sides + count, self.sides + count + 1
        self.denominator, self.foreseen = self.sides + count + 2, self.sides + count + 3
        self.contents[0] = self.denominator[0] = self.foreseen[0] = self.row_bits = 1
        self.is_short = True
        return 0

    cdef void add_entry(self, int unknown, num coefficient) noexcept nogil:
        """To the next equation. The coefficient is borrowed."""
        cdef int entry = self.start[self.rank + 1]
        self.index[entry], self.entries[entry] = unknown, coefficient
        self.start[self.rank + 1] += 1

    cdef num *next_sides(self) noexcept nogil:
        return self.sides + <Py_ssize_t>self.rank * self.width

    cdef int end_equation(self, int pivot, Budget budget) except -1 nogil:
        """Take the earlier equations off this one, and keep it if anything is left.

        `pivot` is the unknown that it had best be solved for, or -1.
        """
        cdef int entry, first = self.start[self.rank], last = self.start[self.rank + 1]
        cdef num common = 0
        cdef double squares = 0
        cdef int64_t longest = 0
        for entry in range(first, last):
            self.work[self.index[entry]] = machine_value(mod(self.entries[entry], PRIME))
            self.uses[self.index[entry]] -= 1
            mark_unknown(self, self.index[entry])
            common = common if common == 1 else gcd(self.entries[entry], common)
            longest = max(longest, bit_length(self.entries[entry]))
            self.is_short &= is_narrow(self.entries[entry])
        if not add_factor_rows(self, pivot, budget):
            self.start[self.rank + 1] = first
            return 0
        for entry in range(first, last):
            squares += (
                scaled_quotient(self.entries[entry], common, bit_length(common) - longest) ** 2
            )
        self.bits += log2(squares) / 2 + 1e-6 + longest - bit_length(common)
        store(
            self.contents, mul(floor_div(self.contents[0], gcd(self.contents[0], common)), common)
        )
        self.row_bits = max(self.row_bits, longest + bit_length(last - first))
        self.is_short &= self.row_bits <= 60
        self.rank += 1
        self.start[self.rank + 1] = last
        return 0

    cdef int lift(self, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark(), place
        cdef int64_t bottom_bits = <int64_t>self.bits + 1 + bit_length(self.contents[0])
        cdef int64_t top_bits, side_bits = 0
        cdef int side, next_try = FIRST_TRY
        for place in range(<Py_ssize_t>self.size * self.width):
            side_bits = max(side_bits, bit_length(self.sides[place]))
        top_bits = bottom_bits + side_bits + bit_length(self.size)
        self.steps, self.most_steps = 0, (top_bits + bottom_bits + 3) // 61 + 1
        place = <Py_ssize_t>self.size * self.width * self.most_steps
        self.digits = take_int64s(self.storage, place)
        self.powers = self.storage.numbers(self.most_steps + 1)
        self.powers[0] = 1
        while self.steps < self.most_steps:
            for side in range(self.width):
                lift_once(self, side, self.steps)
            store(&self.powers[self.steps + 1], mul(self.powers[self.steps], PRIME))
            self.steps += 1
            spend(
                budget, 2 * self.width * (self.upper.start[self.size] + self.lower.start[self.size])
            )
            if self.steps == next_try <= self.most_steps // 2:
                if is_recovered_early(self, side_bits, budget):
                    return settle_pool(mark, budget)
                next_try *= 2
            settle_pool(mark, budget)
        return store(self.largest_top, power_of_two(top_bits))

    cdef num recover(self, int unknown, num *tops, Budget budget) except FAILED nogil:
        """Write an unknown's tops over the denominator, and return the factor that this gains.

        Most unknowns share a denominator, so each needs Euclid only for what it adds to that.
        """
        cdef num gain = self.foreseen[0]
        cdef num top, bottom
        cdef int side, earlier
        store(self.denominator, mul(self.denominator[0], gain))
        store(self.foreseen, 1)
        for side in range(self.width):
            top = fraction_of(self, unknown, side, self.denominator[0], &bottom, budget)
            store(&tops[side], -top if bottom < 0 else top)
            for earlier in range(side):
                store(&tops[earlier], mul(tops[earlier], llabs(bottom)))
            store(self.denominator, mul(self.denominator[0], llabs(bottom)))
            gain = mul(gain, llabs(bottom))
        return gain


cdef num fraction_of(
    Lifting lifting, int unknown, int side, num denominator, num *bottom, Budget budget
) except FAILED nogil:
    """Return the first top within `largest_top` for an unknown times a denominator."""
    cdef num before = lifting.powers[lifting.steps], bottom_before = 0, times, rest
    cdef const num *digits = digits_of(lifting, unknown, side)
    cdef num top = sparse_dot(digits, NULL, lifting.steps, lifting.powers)
    top, bottom[0] = mod(mul(top, denominator), before), 1
    while compare(top, lifting.largest_top[0]) > 0:
        times = wide_floor(before, top, &rest)
        before, top = top, rest
        bottom_before, bottom[0] = bottom[0], add_times(bottom_before, -times, bottom[0])
        spend(budget, 1)
    return top


cdef bint is_recovered_early(Lifting lifting, int64_t side_bits, Budget budget) except -1 nogil:
    """Look for a short common denominator. If it is proven, `recover` will find the tops for it."""
    cdef Py_ssize_t mark = pool_mark()
    cdef int64_t room = 61 * <int64_t>lifting.steps - 3, half = room // 2 - SURE_BITS
    cdef int64_t top_bits = 1
    cdef int unknown, side
    cdef num top, bottom
    store(lifting.largest_top, power_of_two(half))
    for unknown in range(lifting.size):
        for side in range(lifting.width):
            top = fraction_of(lifting, unknown, side, lifting.foreseen[0], &bottom, budget)
            if llabs(bottom) != 1:
                store(lifting.foreseen, mul(lifting.foreseen[0], llabs(bottom)))
                top_bits += bit_length(bottom)
            top_bits = max(top_bits, bit_length(top))
            if (
                bit_length(lifting.foreseen[0]) > min(half, room - side_bits)
                or top_bits + lifting.row_bits > room
            ):
                store(lifting.foreseen, 1)
                return False
        settle_pool(mark, budget)
    store(lifting.largest_top, power_of_two(top_bits))
    return True


cdef inline num *digits_of(Lifting lifting, int unknown, int side) noexcept nogil:
    return lifting.digits + (<Py_ssize_t>unknown * lifting.width + side) * lifting.most_steps


cdef inline uint64_t modulo_prime(uint128 value) noexcept nogil:
    cdef uint64_t folded = (<uint64_t>value & PRIME) + (<uint64_t>(value >> 61) & PRIME)
    folded += <uint64_t>(value >> 122)
    folded = (folded & PRIME) + (folded >> 61)
    return folded - PRIME if folded >= PRIME else folded


cdef uint64_t inverse_modulo_prime(uint64_t value) noexcept nogil:
    """By Euclid's algorithm, which is soon over for the small pivots that are usual."""
    cdef int64_t rest = value, before = PRIME, weight = 1, weight_before = 0, times
    while rest != 1:
        times = before // rest
        before, rest = rest, before - times * rest
        weight_before, weight = weight, weight_before - times * weight
    return weight + PRIME if weight < 0 else weight


cdef inline int append(
    ResidueRows *rows, int row, int index, uint64_t value, Storage storage
) except -1 nogil:
    cdef Py_ssize_t end = rows.start[row + 1]
    if end == rows.capacity:
        rows.index = <int *>moved(storage, rows.index, end, 2 * end + 256, sizeof(int))
        rows.value = <uint64_t *>moved(storage, rows.value, end, 2 * end + 256, 8)
        rows.capacity = 2 * end + 256
    rows.index[end], rows.value[end], rows.start[row + 1] = index, value, end + 1
    return 0


cdef inline void mark_unknown(Lifting lifting, int unknown) noexcept nogil:
    lifting.marks[lifting.places[unknown] >> 6] |= <uint64_t>1 << (lifting.places[unknown] & 63)


cdef inline int next_mark(Lifting lifting, int place) noexcept nogil:
    """The first from this place on, or else twice the size."""
    cdef int word = place >> 6
    cdef uint64_t bits = lifting.marks[word] >> (place & 63) << (place & 63)
    while not bits and word < lifting.size >> 5:
        word += 1
        bits = lifting.marks[word]
    return 64 * word + trailing_zeros(bits) if bits else 2 * lifting.size


cdef bint add_factor_rows(Lifting lifting, int pivot, Budget budget) except -1 nogil:
    """Reduce `work`, and pivot there or else on its rarest unknown. False if it vanishes."""
    cdef ResidueRows *upper = &lifting.upper
    cdef uint64_t *work = lifting.work
    cdef int row = lifting.rank, earlier = next_mark(lifting, 0)
    cdef int unknown, rarest = -1
    cdef Py_ssize_t entry
    cdef uint64_t weight
    lifting.lower.start[row + 1], upper.start[row + 1] = lifting.lower.start[row], upper.start[row]
    while earlier < row:
        unknown = lifting.pivots[earlier]
        if work[unknown]:
            weight = PRIME - modulo_prime(<uint128>work[unknown] * lifting.inverses[earlier])
            work[unknown] = 0
            append(&lifting.lower, row, earlier, weight, lifting.storage)
            for entry in range(upper.start[earlier], upper.start[earlier + 1]):
                unknown = upper.index[entry]
                if not work[unknown]:
                    mark_unknown(lifting, unknown)
                work[unknown] = modulo_prime(<uint128>weight * upper.value[entry] + work[unknown])
            spend(budget, 2 * (upper.start[earlier + 1] - upper.start[earlier]))
        earlier = next_mark(lifting, earlier + 1)
    unknown = earlier - lifting.size
    while unknown < lifting.size:
        if work[unknown] and (rarest < 0 or lifting.uses[unknown] < lifting.uses[rarest]):
            rarest = unknown
        unknown = next_mark(lifting, lifting.size + unknown + 1) - lifting.size
    pivot = pivot if pivot >= 0 and work[pivot] else rarest
    if pivot >= 0:
        lifting.pivots[row], lifting.inverses[row] = pivot, inverse_modulo_prime(work[pivot])
        work[pivot], lifting.places[pivot] = 0, row
    unknown = earlier - lifting.size
    while unknown < lifting.size:
        if work[unknown]:
            append(upper, row, unknown, work[unknown], lifting.storage)
            work[unknown] = 0
        unknown = next_mark(lifting, lifting.size + unknown + 1) - lifting.size
    memset(lifting.marks, 0, (lifting.size // 32 + 1) * sizeof(uint64_t))
    spend(budget, 200 + lifting.size // 8)
    return pivot >= 0


cdef inline uint64_t row_times(const ResidueRows *rows, int row, const uint64_t *x) noexcept nogil:
    cdef uint128 total = 0
    cdef Py_ssize_t entry
    for entry in range(rows.start[row], rows.start[row + 1]):
        total += <uint128>rows.value[entry] * x[rows.index[entry]]
        if entry % 32 == 31:  # Each product is below 2^122.
            total = modulo_prime(total)
    return modulo_prime(total)


cdef int lift_once(Lifting lifting, int side, int step) except -1 nogil:
    """Solve modulo the prime, take that off one right-hand side, and divide by the prime."""
    cdef uint64_t *reduced = lifting.work
    cdef uint64_t *digits = reduced + lifting.size
    cdef num *slot
    cdef int row
    for row in range(lifting.size):
        reduced[row] = machine_value(
            mod(lifting.sides[<Py_ssize_t>row * lifting.width + side], PRIME)
        )
        reduced[row] = modulo_prime(reduced[row] + row_times(&lifting.lower, row, reduced))
    for row in range(lifting.size - 1, -1, -1):
        reduced[row] += PRIME - row_times(&lifting.upper, row, digits)
        digits[lifting.pivots[row]] = modulo_prime(<uint128>reduced[row] * lifting.inverses[row])
    for row in range(lifting.size):
        digits_of(lifting, row, side)[step], digits[row] = digits[row], -digits[row]
    for row in range(lifting.size):
        slot = lifting.sides + <Py_ssize_t>row * lifting.width + side
        store(slot, next_side(lifting, row, slot[0], <num *>digits))
    return 0


cdef inline num next_side(Lifting lifting, int row, num side, const num *x) except FAILED nogil:
    """A side plus a row times some digits, over the prime, which divides it.

    In a short row that is below 2^61 in size. So it is known from the sum's lowest word, times the
    prime's inverse modulo 2^64, which is -(2^61 + 1).
    """
    cdef int entry, first = lifting.start[row], count = lifting.start[row + 1] - first
    cdef uint64_t low = side
    if not (lifting.is_short and is_narrow(side)):
        return floor_div(
            wide_dot(side, lifting.entries + first, x, lifting.index + first, count), PRIME
        )
    for entry in range(first, first + count):
        low += <uint64_t>lifting.entries[entry] * <uint64_t>x[lifting.index[entry]]
    return from_machine(<int64_t>-(low + (low << 61)))
