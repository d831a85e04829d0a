# Making a piece from a basis whose integer columns are whole, and using it.
#
# A piece is a solution as a function of the point: whole columns are constant, and the others are
# forms over one denominator. Wherever its facets are not negative, it is feasible, exactly.
#
# An answer is a line of integers: the objective, the denominator, and then the columns.


cdef enum:
    KNOWN_TIES = 4


# Where a slope that is not zero belongs.
cdef struct Slope:
    int entry  # Of the answer.
    int term  # Of the point.


cdef struct Piece:
    Piece *next  # Another that was found with the same bound.
    Node *home  # Where it was found.
    bint lasting  # It lives as long as the tree, and not only for one point.
    bint settles  # Its objective is a bound on its home, so it is the best there wherever it fits.
    const num *ties[KNOWN_TIES]  # Other bounds that equal its objective everywhere, or NULL.
    Sheet *facets  # Each is scaled so that floats err by less than 1.
    double *objective  # As a rough form.
    double error  # The most that floats can err by in that.
    int slope_count
    int objective_slopes  # These come first.
    Slope *slopes
    num *numbers  # The answer's constants, and then the slopes.
    int length  # Of words that hold its answer at any point of the box.
    uint64_t *words  # The same numbers, in that many words each.


@cython.final
cdef class PieceMaker(Owner):
    cdef Box box
    cdef NodeLp lp
    cdef ExactBasis basis
    cdef num *facet
    cdef double *facets
    cdef int facet_count
    cdef num *line  # A piece's numbers, or an answer.
    cdef double *rough

    def __init__(self, NodeLp lp):
        cdef Box box = lp.box
        cdef Py_ssize_t entries = FIRST_COLUMN + box.columns
        self.box, self.lp = box, lp
        self.basis = lp.basis
        self.facet = self.storage.numbers((entries + 1) * box.width)
        self.line = self.facet + box.width
        self.facets = take_doubles(self.storage, 2 * (entries + box.rows) * box.width)
        self.rough = take_doubles(self.storage, box.width)

    cdef bint derive(self, Budget budget) except -1 nogil:
        """Work out the piece of the LP's basis. False if it is feasible nowhere."""
        cdef Py_ssize_t mark = pool_mark()
        hold_variables(self)
        cdef bint found = self.basis.solve_primal(True, budget) and find_facets(self, budget)
        if found:
            round_form(self.rough, self.basis.forms, denominator_of(self), self.box.width)
            found = magnitude(self.rough, self.box) < LARGEST_FORM
        settle_pool(mark, budget)
        return found

    cdef Piece *pack(self, Arena arena, Budget budget) except? NULL nogil:
        """Copy the derived piece into an arena. NULL if that has no room."""
        cdef int width = self.box.width
        cdef int entries = FIRST_COLUMN + self.box.columns
        cdef int count = list_numbers(self)
        cdef int length = words_for(answer_bits(self))
        cdef int sheets = (self.facet_count + SHEET_LANES - 1) // SHEET_LANES
        cdef Py_ssize_t word_bytes = <Py_ssize_t>count * length * sizeof(uint64_t)
        cdef Py_ssize_t slope_bytes = (count - entries) * sizeof(Slope)
        cdef Py_ssize_t size, index
        cdef bint wide = not all_narrow(self.line, count)
        if length == 1 and not wide:
            word_bytes = 0
        size = aligned(sizeof(Piece)) + aligned(width * sizeof(double)) + sheets * sheet_size(width)
        size += aligned(slope_bytes) + aligned(word_bytes)
        if not arena.prepare(size, count):
            return NULL
        cdef Piece *piece = <Piece *>arena.take(sizeof(Piece))
        piece.objective = <double *>arena.take(width * sizeof(double))
        memcpy(piece.objective, self.rough, width * sizeof(double))
        piece.error = form_error(self.rough, self.box)
        pack_facets(self, piece, arena)
        piece.slopes = <Slope *>arena.take(slope_bytes)
        list_slopes(self, piece)
        piece.numbers, piece.length = arena.keep(self.line, count), length
        piece.words = <uint64_t *>(arena.take(word_bytes) if word_bytes else piece.numbers)
        for index in range(count if word_bytes else 0):
            write_words(piece.words + index * length, length, piece.numbers[index])
        spend(budget, size // 2 + 10 * count * length * length)
        return piece

    cdef bint fits(
        self, const Piece *piece, const Coordinates *point, Sieve *sieve, Budget budget
    ) except -1 nogil:
        """Whether a piece is feasible at the point. On or near a facet, integers decide."""
        cdef double least = least_of(piece.facets, sieve, -1)
        if least < -1 or least > 1:
            return least > 0
        cdef Py_ssize_t mark = pool_mark()
        cdef bint feasible = is_feasible(self.box, self.answer(piece, point), point)
        spend(budget, 10 * self.box.columns + 4 * entry_count(self.box.matrix))
        settle_pool(mark, budget)
        return feasible

    cdef num *answer(self, const Piece *piece, const Coordinates *point) except NULL nogil:
        """The piece's answer at the point. It lasts until this or `pack` is next called."""
        cdef int entries = FIRST_COLUMN + self.box.columns
        cdef num *total
        cdef num move
        cdef int index
        copy_numbers(self.line, piece.numbers, entries)
        for index in range(piece.slope_count):
            total = &self.line[piece.slopes[index].entry]
            move = mul(piece.numbers[entries + index], point.exact[piece.slopes[index].term])
            store(total, add(total[0], move))
        return self.line


cdef bint has_objective(const Piece *piece, const num *bound, Box box) except -1 nogil:
    """Whether a piece's objective is this form, which its denominator follows."""
    cdef const num *slopes = piece.numbers + FIRST_COLUMN + box.columns
    cdef num own = piece.numbers[OBJECTIVE]
    cdef int index = 0
    cdef int term
    for term in range(box.width):
        if index < piece.objective_slopes and piece.slopes[index].term == term:
            own, index = slopes[index], index + 1
        if compare_products(bound[term], piece.numbers[DENOMINATOR], own, bound[box.width]):
            return False
        own = 0
    return True


cdef num exact_objective(
    const Piece *piece, const Coordinates *point, int columns
) except? -1 nogil:
    """Over the piece's denominator."""
    cdef const num *slopes = piece.numbers + FIRST_COLUMN + columns
    cdef num total = piece.numbers[OBJECTIVE]
    cdef int index
    for index in range(piece.objective_slopes):
        total = add_times(total, slopes[index], point.exact[piece.slopes[index].term])
    return total


cdef void answer_in_words(
    const Piece *piece, const Coordinates *point, int columns, bint with_columns, uint64_t *words
) noexcept nogil:
    """The answer at a short point, or only its start, in `piece.length` words an entry."""
    cdef Py_ssize_t length = piece.length
    cdef const uint64_t *slopes = piece.words + (FIRST_COLUMN + columns) * length
    cdef int count = piece.slope_count if with_columns else piece.objective_slopes
    cdef Slope slope
    cdef int index
    memcpy(words, piece.words, (FIRST_COLUMN + with_columns * columns) * length * sizeof(uint64_t))
    if length == 1:
        for index in range(count):
            slope = piece.slopes[index]
            words[slope.entry] += slopes[index] * <uint64_t>point.machine[slope.term]
    else:
        for index in range(count):
            slope = piece.slopes[index]
            add_product(words + slope.entry * length, slopes, point.machine[slope.term], length)
            slopes += length


cdef bint is_feasible(Box box, const num *answer, const Coordinates *point) except -1 nogil:
    cdef const num *x = answer + FIRST_COLUMN
    cdef num limits[2]
    cdef num value
    cdef int variable, side, term, row
    for variable in range(box.columns + box.rows):
        row = variable - box.columns
        value = x[variable] if row < 0 else row_activity(box.program, row, x)
        for side in range(2):
            limits[side], term = (
                box.limits.constants[side][variable], box.limits.terms[side][variable]
            )
            if term and is_finite(limits[side]):
                limits[side] = add(limits[side], point.exact[term])
        if side_broken(value, answer[DENOMINATOR], limits[0], limits[1]):
            return False
    return True


cdef inline num denominator_of(PieceMaker maker) noexcept nogil:
    return form_of(maker.basis, DENOMINATOR)[0]


cdef void hold_variables(PieceMaker maker) noexcept nogil:
    """Whole columns keep their values, and other non-basic variables rest at their limits."""
    cdef int variable
    maker.lp.give_basis()
    for variable in range(maker.box.columns + maker.box.rows):
        hold_at(maker.basis, &maker.lp.limits, variable, maker.lp.is_at_upper(variable))
        if is_whole(maker.box, variable):
            maker.basis.held[variable] = <int64_t>rint(maker.lp.values[variable])
            maker.basis.held_terms[variable] = 0


cdef bint find_facets(PieceMaker maker, Budget budget) except -1 nogil:
    """List each variable's distances from its limits, apart from those that are never negative."""
    cdef int variable, count = maker.box.columns + maker.box.rows
    maker.facet_count = 0
    for variable in range(count):
        if not (add_facet(maker, variable, False) and add_facet(maker, variable, True)):
            return False
    spend(budget, 2 * <int64_t>count * (maker.box.width + 4))
    return True


cdef bint add_facet(PieceMaker maker, int variable, bint upper) except -1 nogil:
    """False if it is negative everywhere, or too large for floats."""
    cdef const num *form = form_of(maker.basis, FIRST_COLUMN + variable)
    cdef num limit = maker.box.limits.constants[upper][variable]
    cdef int axis = maker.box.limits.terms[upper][variable]
    cdef int width = maker.box.width
    cdef int sign = -1 if upper else 1
    cdef double *facet = maker.facets + <Py_ssize_t>maker.facet_count * width
    cdef double size, scale
    cdef int term
    if not is_finite(limit):
        return True
    if not (axis or maker.basis.moves[FIRST_COLUMN + variable]):
        return sign * compare_products(form[0], 1, limit, denominator_of(maker)) >= 0
    copy_numbers(maker.facet, form, width)
    add_limit(maker.facet, -denominator_of(maker), limit, axis)
    if not has_slope(maker.facet, width):
        return sign * maker.facet[0] >= 0
    round_form(facet, maker.facet, denominator_of(maker), width)
    size = magnitude(facet, maker.box)
    scale = sign / form_error(facet, maker.box)
    for term in range(width):
        facet[term] *= scale
    maker.facet_count += 1
    return size < LARGEST_FORM


cdef void pack_facets(PieceMaker maker, Piece *piece, Arena arena) noexcept nogil:
    cdef int width = maker.box.width
    cdef Sheet **link = &piece.facets
    cdef Sheet *sheet = NULL
    cdef Py_ssize_t index
    for index in range(maker.facet_count):
        if index % SHEET_LANES == 0:
            sheet = link[0] = <Sheet *>arena.take(sheet_size(width))
            link = &sheet.next
            start_sheet(sheet)
        fill_lane(sheet, maker.facets + index * width, width, False)


cdef int list_numbers(PieceMaker maker) except -1 nogil:
    """Put the constants in `line`, and then the slopes that are not zero. Returns the count."""
    cdef int count = FIRST_COLUMN + maker.box.columns
    cdef const num *form
    cdef int entry, term
    for entry in range(FIRST_COLUMN + maker.box.columns):
        form = form_of(maker.basis, entry)
        store(&maker.line[entry], form[0])
        for term in range(1, maker.box.width if maker.basis.moves[entry] else 1):
            if form[term]:
                store(&maker.line[count], form[term])
                count += 1
    return count


cdef void list_slopes(PieceMaker maker, Piece *piece) noexcept nogil:
    cdef int entry, term
    for entry in range(FIRST_COLUMN + maker.box.columns):
        for term in range(1, maker.box.width if maker.basis.moves[entry] else 1):
            if form_of(maker.basis, entry)[term]:
                piece.slopes[piece.slope_count] = Slope(entry, term)
                piece.slope_count += 1
                piece.objective_slopes += entry == OBJECTIVE


cdef int64_t answer_bits(PieceMaker maker) except -1 nogil:
    """How long an entry of an answer can be at any point of the box."""
    cdef int64_t bits = 0
    cdef const num *form
    cdef int entry, term
    for entry in range(FIRST_COLUMN + maker.box.columns):
        form = form_of(maker.basis, entry)
        for term in range(maker.box.width if maker.basis.moves[entry] else 1):
            if form[term]:
                bits = max(bits, bit_length(form[term]) + ilogb(maker.box.reach[term]) + 2)
    return bits + bit_length(maker.box.width)


cdef inline bint all_narrow(const num *numbers, int count) noexcept nogil:
    cdef int index
    for index in range(count):
        if not is_narrow(numbers[index]):
            return False
    return True
