# Integer directions in which the feasible region is thin, found by LLL reduction.
#
# Branching on columns fails when the region is a long needle at an angle to them. Measure each
# variable (column or activity) in units of its width over the region, and reduce the lattice of
# integer points in that norm. The last coordinates of the reduced basis then take few values.
#
# Floating point chooses the steps. They are applied to exact integers, and any integer combination
# of integer columns is a sound thing to branch on, however it was found.

cdef double LOVASZ = 0.97
cdef int MOST_PASSES = 200  # Each takes about 40 bits off a vector.


cdef struct Vector:
    num *image  # Every variable's value at this lattice vector.
    num *dual  # The coordinate along it, as a combination of columns.
    double *orthogonal  # Its part at right angles to the earlier vectors.
    double square  # That part's squared length.


cdef struct Basis:
    int size
    int dimension
    int stride
    double *weights
    Vector *vectors
    double *shares  # The current vector's component along each earlier orthogonal part.


@cython.final
cdef class Directions(Owner):
    cdef int count  # Directions that are not plain columns.
    cdef Row *rows
    cdef bint small  # No row's coefficients had to be rounded.
    cdef int order_length
    cdef int *order  # Thinnest first: a column, or direction i as the variable after i more rows.


cdef int64_t reduction_work(IndexedProgram indexed) noexcept nogil:
    """About what `thin_directions` costs."""
    cdef double columns = indexed.program.columns
    return <int64_t>min(1e18, 2e4 + 25 * columns * columns * (columns + indexed.program.rows))


cdef Directions thin_directions(IndexedProgram indexed, const double *widths, Budget budget):
    """Reduce the lattice, given each variable's positive width over the region."""
    cdef Storage scratch = Storage()
    cdef Basis basis
    cdef Directions directions = Directions()
    with nogil:
        start_basis(&basis, indexed, widths, scratch)
        reduce(&basis, budget)
        collect(directions, &basis, indexed)
    return directions


cdef int start_basis(
    Basis *basis, IndexedProgram indexed, const double *widths, Storage storage
) except -1 nogil:
    cdef int size = indexed.program.columns
    cdef int dimension = size + indexed.program.rows
    cdef int stride = padded(dimension)
    cdef num *numbers = storage.numbers(<Py_ssize_t>size * (dimension + size))
    cdef double *floats = take_doubles(storage, <Py_ssize_t>size * stride)
    cdef int index, row
    cdef Vector *vector
    basis[0] = Basis(
        size,
        dimension,
        stride,
        take_doubles(storage, dimension),
        <Vector *>storage.take(size, sizeof(Vector)),
        take_doubles(storage, size),
    )
    for index in range(dimension):
        basis.weights[index] = 1 / widths[index]
    for index in range(size):
        vector = &basis.vectors[index]
        vector.image = numbers + <Py_ssize_t>index * (dimension + size)
        vector.dual = vector.image + dimension
        vector.orthogonal = floats + <Py_ssize_t>index * stride
        vector.image[index] = vector.dual[index] = 1
        for row in range(indexed.program.rows):
            store(&vector.image[size + row], indexed.rows[row].exact[index])
    if not indexed.program.pure:
        refine_continuous(basis, indexed)
    for index in range(size):
        basis.vectors[index].square = read_vector(basis, &basis.vectors[index])
        row = index  # Shortest first, which saves most of the exchanges.
        while row and basis.vectors[row].square < basis.vectors[row - 1].square:
            basis.vectors[row], basis.vectors[row - 1] = basis.vectors[row - 1], basis.vectors[row]
            row -= 1
    return 0


cdef int refine_continuous(Basis *basis, IndexedProgram indexed) except -1 nogil:
    """Give continuous columns so fine a grid that no thin direction involves them."""
    cdef double longest = 0
    cdef double lightest = INFINITY
    cdef int column, index, bits
    cdef num *image
    for column in range(basis.size):
        if indexed.program.integer[column]:
            lightest = min(lightest, basis.weights[column])
        else:
            longest = max(longest, sqrt(read_vector(basis, &basis.vectors[column])))
    frexp(min(longest / lightest, 1e100), &bits)
    cdef num coarse_step = power_of_two(max(0, bits) + 10)
    for column in range(basis.size):
        if indexed.program.integer[column]:
            image = basis.vectors[column].image
            for index in range(basis.dimension):
                store(&image[index], mul(image[index], coarse_step))
    return 0


cdef double read_vector(Basis *basis, Vector *vector) except? -1 nogil:
    """Start the orthogonal part as the whole weighted vector, and return its squared length."""
    cdef int index
    for index in range(basis.dimension):
        vector.orthogonal[index] = basis.weights[index] * approximate(vector.image[index], 1)
    return dot_product(vector.orthogonal, vector.orthogonal, basis.stride)


cdef int reduce(Basis *basis, Budget budget) except -1 nogil:
    """LLL. It gives up, with the basis that it has, on numbers beyond floating point's range."""
    cdef int64_t exchanges = 1000 * <int64_t>basis.size * basis.size
    cdef int current = 0
    cdef Vector *vectors = basis.vectors
    cdef double share
    while current < basis.size and exchanges and shorten(basis, current, budget):
        share = basis.shares[current - 1] if current else 0
        if current and (
            vectors[current].square < (LOVASZ - share * share) * vectors[current - 1].square
        ):
            vectors[current], vectors[current - 1] = vectors[current - 1], vectors[current]
            current, exchanges = current - 1, exchanges - 1
        else:
            current += 1
    return 0


cdef bint shorten(Basis *basis, int current, Budget budget) except -1 nogil:
    """Take whole multiples of the earlier vectors off this one, until none is left to take."""
    cdef Vector *vector = &basis.vectors[current]
    cdef Vector *earlier
    cdef double length, share, multiple
    cdef double square = 0
    cdef int index, _
    cdef bint changed
    for _ in range(MOST_PASSES):
        length = sqrt(read_vector(basis, vector))
        if not 0 < length < 1e150:
            return False
        changed = False
        for index in range(current - 1, -1, -1):
            earlier = &basis.vectors[index]
            share = (
                dot_product(vector.orthogonal, earlier.orthogonal, basis.stride) / earlier.square
            )
            if fabs(share) > 0.51 and fabs(share) * sqrt(earlier.square) > 1e-14 * length:
                multiple = rint(share)
                subtract_vector(basis, vector, multiple, earlier)
                square = read_vector(basis, vector)
                share, changed = share - multiple, True
                spend(budget, 6 * (basis.dimension + basis.size))
            basis.shares[index] = share
        spend(budget, 2 * basis.dimension + current * (20 + basis.stride // 2))
        if not changed or length * length < 1e6 * square:
            break
    for index in range(current):
        earlier = &basis.vectors[index]
        share = dot_product(vector.orthogonal, earlier.orthogonal, basis.stride) / earlier.square
        add_row_multiple(vector.orthogonal, -share, earlier.orthogonal, basis.stride)
    vector.square = max(dot_product(vector.orthogonal, vector.orthogonal, basis.stride), 1e-290)
    return True


cdef int subtract_vector(
    Basis *basis, Vector *vector, double multiple, Vector *earlier
) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef num factor
    if fabs(multiple) < 1e18:
        factor = from_machine(<int64_t>multiple)
    else:
        with gil:
            factor = from_python(int(multiple))
    add_exact_multiple(vector.image, -factor, earlier.image, basis.dimension)
    add_exact_multiple(earlier.dual, factor, vector.dual, basis.size)
    pool_release(mark)
    return 0


cdef int add_exact_multiple(num *target, num factor, const num *source, int count) except -1 nogil:
    cdef int index
    for index in range(count):
        if source[index]:
            store(&target[index], add_times(target[index], factor, source[index]))
    return 0


cdef int collect(Directions directions, Basis *basis, IndexedProgram indexed) except -1 nogil:
    """Keep the coordinates that involve only integer columns, last first."""
    cdef int index, column, support, last
    cdef bint integer
    cdef num *dual
    cdef num *kept
    cdef Row *row
    directions.rows = <Row *>directions.storage.take(basis.size, sizeof(Row))
    directions.order = take_ints(directions.storage, basis.size)
    directions.small = True
    for index in range(basis.size - 1, -1, -1):
        dual, support, last, integer = basis.vectors[index].dual, 0, 0, True
        for column in range(basis.size):
            if dual[column]:
                support, last = support + 1, column
                integer &= indexed.program.integer[column]
        if not integer:
            continue
        if support > 1:
            kept, row = directions.storage.numbers(basis.size), &directions.rows[directions.count]
            copy_numbers(kept, dual, basis.size)
            fill_row(row, kept, indexed.program, directions.storage)
            row.unit = 1
            directions.small &= not row.shift
            last = basis.dimension + directions.count
            directions.count += 1
        directions.order[directions.order_length] = last
        directions.order_length += 1
    return 0
