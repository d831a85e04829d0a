# A program that falls into independent parts is solved part by part, and equal parts once.
#
# A search of the whole would have to go through each combination of the parts' own trees. Columns
# that share no row with a whole one need no search, so they make up one more part between them.

cdef double FIRST_PASS = 0.1  # Of a time limit: each part is then sure of a try at a solution.
cdef int MOST_ROUTERS = 1000  # That are kept, where each point has a program of its own.


@cython.final
cdef class Parts(Engine):
    cdef int count  # Of the parts with a search; 0 until they have been counted.
    cdef int *owners  # By variable: a column of its part, or -1 for the rest.
    cdef list parts  # None until they are wanted.
    cdef dict routers  # By the description of a part's program.

    name = "parts"
    rests_on = 0

    cdef bint applies(self) except -1 nogil:
        if not self.owners:
            self.owners = take_ints(self.storage, 3 * self.point.program.columns + self.point.size)
            self.count = find_owners(self.point.program, self.owners)
        return self.count > 1 and not self.point.pinched

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        note_use(PARTS)
        with gil:
            return solve_parts(self, budget)


@cython.final
cdef class Part:
    cdef list columns
    cdef list rows
    cdef list bounds  # Those that vary, by their places in a point of the whole.
    cdef Router router

    def __init__(self):
        self.columns, self.rows, self.bounds = [], [], []


@cython.final
cdef class PartAnswer:
    """What is known of one part, or of several equal ones, at one point."""

    cdef Router router
    cdef tuple b
    cdef list optimum  # For the known-optimum check.
    cdef bint is_solved
    cdef list x  # None without a solution.
    cdef object value
    cdef object denominator  # Of those two.
    cdef object bound  # Or None.


cdef inline int root_of(int *links, int column) noexcept nogil:
    while links[column] != column:
        links[column] = links[links[column]]
        column = links[column]
    return column


cdef int find_owners(Program program, int *owners) noexcept nogil:
    """Return how many parts have both a row and a whole column. It needs room after `owners`."""
    cdef const int *start = program.parent.start if program.varies & ENTRIES else program.start
    cdef const int *index = program.parent.index if program.varies & ENTRIES else program.index
    cdef int *links = owners + program.columns + program.rows
    cdef int *is_hard = links + program.columns
    cdef int row, entry, column, first, count = 0
    for column in range(program.columns):
        links[column] = column
    for row in range(program.rows):
        for entry in range(start[row] + 1, start[row + 1]):
            links[root_of(links, index[entry])] = root_of(links, index[start[row]])
    for entry in range(start[program.rows]):
        if program.integer[index[entry]]:
            first = root_of(links, index[entry])
            count, is_hard[first] = count + (not is_hard[first]), True
    for column in range(program.columns):
        owners[column] = root_of(links, column) if is_hard[root_of(links, column)] else -1
    for row in range(program.rows):  # An empty row may go anywhere.
        first = index[start[row]] if start[row + 1] > start[row] else 0
        owners[program.columns + row] = owners[first]
    return count


cdef list list_parts(Parts engine):
    cdef Program program = engine.point.program
    cdef dict parts = {}
    cdef int index
    for index in range(program.columns):
        if engine.owners[index] not in parts:
            parts[engine.owners[index]] = Part()
        (<Part>parts[engine.owners[index]]).columns.append(index)
    for index in range(program.rows):
        (<Part>parts[engine.owners[program.columns + index]]).rows.append(index)
    for index in range(0 if program.varies & OWN_PROGRAM else program.bound_count):
        (<Part>parts[engine.owners[program.places[index] // 2]]).bounds.append(program.rows + index)
    return list(parts.values())


cdef tuple describe(Program program, Part part):
    """Return the arguments of a part's Program."""
    cdef int row, column, entry, place, variable
    own = {column: place for place, column in enumerate(part.columns)}
    variables = part.columns + [program.columns + row for row in part.rows]
    rows, bounds = [], []
    for row in part.rows:
        entries = range(program.start[row], program.start[row + 1])
        pairs = [(own[program.index[entry]], to_python(program.values[entry])) for entry in entries]
        rows.append(tuple(pairs))
    for place in part.bounds:
        column, is_upper = divmod(program.places[place - program.rows], 2)
        bounds.append((own[column], is_upper))
    return (
        tuple([to_python(program.objective[column]) for column in part.columns]),
        tuple(rows),
        tuple([limit_or_none(program.lower[variable]) for variable in variables]),
        tuple([limit_or_none(program.upper[variable]) for variable in variables]),
        tuple([program.integer[column] for column in part.columns]),
        tuple(bounds),
    )


cdef Router router_for(Parts engine, tuple description, Budget budget):
    """The shared tree serves only points that have been announced, so a part has none."""
    if (router := engine.routers.get(description)) is not None:
        return router
    cdef Program program = Program(*description)
    cdef Caches caches = Caches(0, engine.mechanisms & ~SHARED_TREE, engine.task.caches.engines)
    cdef Forms forms = Forms(program, is_small(program, caches.mechanisms), budget)
    if not engine.point.program.varies & OWN_PROGRAM:
        caches.allowance = engine.task.caches.allowance
    if forms.is_small:
        forms.first_tableau(budget)
    router = Router(forms, caches, lineup_for(program, forms.is_small, caches))
    return engine.routers.setdefault(description, router)


cdef list ask_parts(Parts engine, Budget budget):
    """Return a PartAnswer for each, with nothing in it yet."""
    cdef Program program = engine.point.program
    cdef dict asked = {}
    cdef list answers = []
    cdef Part part
    cdef PartAnswer answer
    cdef int place
    if engine.parts is None:
        engine.routers, engine.parts = {}, list_parts(engine)
    if program.varies & OWN_PROGRAM and len(engine.routers) > MOST_ROUTERS:
        engine.routers.clear()
    for part in engine.parts:
        if part.router is None or program.varies & OWN_PROGRAM:
            part.router = router_for(engine, describe(program, part), budget)
        b = tuple([to_python(engine.point.b[place]) for place in part.rows + part.bounds])
        if (answer := asked.get((part.router, b))) is None:
            answer = asked[part.router, b] = PartAnswer()
            answer.router, answer.b = part.router, b
            if engine.incumbent.known is not None:
                answer.optimum = [engine.incumbent.known.x[column] for column in part.columns]
        answers.append(answer)
        spend(budget, 2000 + 100 * len(part.columns))
    return answers


cdef int solve_parts(Parts engine, Budget budget) except -1:
    cdef list answers = ask_parts(engine, budget)
    cdef list distinct = list(dict.fromkeys(answers))
    cdef double own_deadline = budget.point_deadline
    cdef double share = FIRST_PASS * (min(budget.deadline, own_deadline) - clock()) / len(distinct)
    cdef PartAnswer answer
    try:
        for seconds in [share, INFINITY] if share < INFINITY else [share]:
            for answer in distinct:
                if not answer.is_solved:
                    budget.point_deadline = min(own_deadline, clock() + seconds)
                    try:
                        answer_part(answer, budget)
                    except OutOfTime:
                        if seconds == INFINITY:
                            raise
                if answer.is_solved and answer.x is None:
                    return SOLVED
    finally:
        budget.point_deadline = own_deadline
        join_answers(engine, answers)
    return SOLVED


cdef int answer_part(PartAnswer answer, Budget budget) except -1:
    """Whatever it has found is kept, even if the time runs out."""
    cdef Router router = answer.router
    cdef Incumbent incumbent = router.task.incumbent
    store_list(router.task.point.b, answer.b)
    router.task.point.take_bounds(NULL)
    router.task.caches.points += 1
    router.optimum = answer.optimum
    try:
        with nogil:
            router.answer(budget)
        answer.is_solved = True
    except OutOfTime:
        router.hand_over()
        keep_answer(answer, incumbent)
        raise
    router.hand_over()
    return keep_answer(answer, incumbent)


cdef int keep_answer(PartAnswer answer, Incumbent incumbent) except -1:
    if incumbent.found:
        top, bottom = to_list(&incumbent.value.numerator, 2)
        if answer.x is None or top * answer.denominator > answer.value * bottom:
            answer.value, answer.denominator = top, bottom
            answer.x = to_list(incumbent.x, incumbent.program.columns)
    if incumbent.has_bound and not answer.is_solved:
        answer.bound = Fraction(*to_list(&incumbent.dual_bound.numerator, 2))
    return 0


cdef int join_answers(Parts engine, list answers) except -1:
    cdef Storage storage = Storage()
    cdef num *x = storage.numbers(engine.point.program.columns)
    cdef PartAnswer answer
    cdef Part part
    cdef int column
    if all([answer.x is not None for answer in answers]):
        bottom = lcm(*[answer.denominator for answer in answers])
        for part, answer in zip(engine.parts, answers):
            factor = bottom // answer.denominator
            for column, value in zip(part.columns, answer.x):
                store(&x[column], from_python(factor * value))
        engine.incumbent.offer(x, from_python(bottom))
    if all([answer.is_solved for answer in answers]):
        return 0
    bound = 0
    for answer in answers:
        values = [] if answer.x is None else [Fraction(answer.value, answer.denominator)]
        if not (values if answer.is_solved else answer.bound is not None):
            return 0
        bound += max(values if answer.is_solved else [answer.bound, *values])
    return engine.incumbent.tighten_bound(
        from_python(bound.numerator), from_python(bound.denominator), "the sum of the parts' bounds"
    )
