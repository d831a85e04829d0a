# The one place that decides a route: each point goes down the list of engines until one settles it.


@cython.final
cdef class Entry:
    """One line of the list of engines: a class, where it is used, and its Terms."""

    cdef type engine
    cdef int kinds
    cdef Mechanisms mechanism  # That switches it off, or 0.
    cdef int rests_on
    cdef Terms terms

    def __init__(self, engine, int kinds, Mechanisms mechanism, **terms):
        cdef dict blank = self.terms
        self.engine, self.kinds, self.mechanism = engine, kinds, mechanism
        self.rests_on = engine.rests_on
        self.terms = blank | {"hardest": INFINITY, "patience": 1} | terms


cdef struct Statistics:
    int64_t tries
    int64_t wins
    int64_t work


# An engine in one thread.
cdef struct Seat:
    void *engine
    Terms terms
    Account account
    Statistics statistics  # In the present job.
    # At the point in hand.
    bint applies
    bint was_tried
    int64_t spent
    int64_t passed_at  # The budget's work when the point went on from here.


@cython.final
cdef class Router(Owner):
    """One thread's engines."""

    cdef Margin before
    cdef Task task
    cdef list engines
    cdef Seat *seats
    cdef int count
    cdef int searches  # The first seat of a complete search.
    cdef int last_winner  # The last seat on credit that has ever won.
    cdef double scale  # The points that have been announced, for each that this thread has seen.
    cdef list optimum  # For the known-optimum check: an optimal x at the next point, or None.
    cdef Seat *current  # The seat at work, or that settled the last point.
    cdef Margin after

    def __init__(self, Forms forms, Caches caches, tuple lineup):
        cdef Entry entry
        cdef Engine engine
        self.task, self.scale = Task(forms, caches, lineup), 1
        self.seats = <Seat *>self.storage.take(len(lineup), sizeof(Seat))
        self.engines = []
        for entry in lineup:
            engine = entry.engine(self.task)
            self.engines.append(engine)
            self.seats[self.count].engine, self.seats[self.count].terms = (
                <void *>engine, entry.terms
            )
            self.count += 1
            self.searches += not entry.terms.is_complete
        for engine in self.engines:
            engine.prepare()

    cdef bint begin_job(self) except -1:
        """True if something that threads share has been dropped."""
        cdef bint has_dropped = False
        cdef Account *account
        cdef int index
        for index in range(self.count):
            account = &self.seats[index].account
            if (<Engine>self.seats[index].engine).begin_job():
                has_dropped, account.balance, account.tries, account.wins = True, 0, 0, 0
        return has_dropped

    cdef int answer(self, Budget budget) except -1 nogil:
        """Settle the task's point. The `current` engine may still hold the answer."""
        cdef int attempt = UNDECIDED
        cdef Seat *seat = self.seats
        cdef Seat *searches = seat + self.searches
        self.current, self.task.is_exact = NULL, False
        self.task.is_unbounded = self.task.forms.unbounded
        if self.task.point.program.varies & OWN_PROGRAM and not self.task.point.is_crossed:
            self.task.point.notice()
            budget.work += 3 * self.task.point.size
        self.task.incumbent.clear()
        self.task.incumbent.has_cutoff &= not self.task.is_unbounded
        if self.optimum is not None or self.task.incumbent.known is not None:
            take_known_optimum(self)
        while attempt < SETTLED and seat < searches:
            attempt = offer(self, seat, budget)
            seat.passed_at = budget.work
            seat += 1
        if attempt < SETTLED:
            attempt = take_turns(self, budget)
        if self.task.incumbent.known is not None:
            check_route(self)
        self.task.is_exact = attempt == SOLVED
        return settle_accounts(self, budget)

    cdef int hand_over(self) except -1 nogil:
        """After an answer, or a stop on the way to one."""
        return (<Engine>self.current.engine).hand_over() if self.current else 0


cdef inline bint check_applies(Seat *seat) except -1 nogil:
    seat.was_tried, seat.spent = False, 0
    seat.applies = (<Engine>seat.engine).suits and (<Engine>seat.engine).applies()
    return seat.applies


cdef inline int offer(Router router, Seat *seat, Budget budget) except -1 nogil:
    """Give the point to an engine that applies, if it has credit."""
    cdef double usual = (<Engine>seat.engine).usual
    cdef double work = EAGER_WORK
    if not check_applies(seat):
        return UNDECIDED
    if seat.terms.is_free:
        return run(router, seat, UNLIMITED, budget)
    seat.account.points += 1
    cdef double points = min(router.scale * seat.account.points, router.task.caches.points)
    if not router.task.caches.mechanisms & EAGER:
        work = credit_of(
            &seat.account, &seat.terms, usual, points,
            router.seats + router.last_winner > seat,
        )
    if not work:
        return UNDECIDED
    cdef int attempt = run(router, seat, <int64_t>work, budget)
    if seat.was_tried:
        note_try(&seat.account, seat.spent, attempt >= SETTLED, usual)
    if attempt >= SETTLED and not seat.terms.is_incidental:
        router.last_winner = max(router.last_winner, seat - router.seats)
    return attempt


cdef int take_turns(Router router, Budget budget) except -1 nogil:
    """The complete searches share the point. One that is left alone has no limit."""
    cdef int64_t start = budget.work
    cdef Seat *seat
    cdef double work
    cdef int index, attempt, left = 0
    for index in range(router.searches, router.count):
        left += check_applies(&router.seats[index])
    while True:
        for index in range(router.searches, router.count):
            seat = &router.seats[index]
            work = turn_of(
                &seat.terms, seat.spent, budget.work - start - seat.spent, seat.was_tried
            )
            work = INFINITY if left == 1 else work
            if seat.applies and work > 0:
                attempt = run(router, seat, <int64_t>min(work, <double>UNLIMITED), budget)
                if attempt >= SETTLED:
                    return attempt
                seat.applies, left = attempt != GAVE_UP, left - (attempt == GAVE_UP)


cdef inline int run(Router router, Seat *seat, int64_t work, Budget budget) except -1 nogil:
    """An attempt that does no work and settles nothing is no try."""
    cdef int64_t before = budget.work
    cdef int attempt
    if router.task.seconds < budget.point_deadline == INFINITY and not seat.terms.is_free:
        budget.point_deadline, budget.next_poll = clock() + router.task.seconds, 0
    router.current, (<Engine>seat.engine).invested = seat, 0
    try:
        if seat.was_tried:
            attempt = (<Engine>seat.engine).resume(work, budget)
        else:
            attempt = (<Engine>seat.engine).attempt(work, budget)
    finally:
        seat.statistics.work += budget.work - before
    seat.spent += budget.work - before - (<Engine>seat.engine).invested
    if not seat.was_tried and (seat.spent or attempt >= SETTLED or seat.terms.is_complete):
        seat.was_tried = True
        seat.statistics.tries += 1
    seat.statistics.wins += attempt >= SETTLED
    return attempt


cdef inline int settle_accounts(Router router, Budget budget) except -1 nogil:
    """Tell each engine that was passed how much work the point took after it."""
    cdef Seat *seat
    cdef int64_t later
    cdef double usual
    cdef int index
    budget.point_deadline = INFINITY
    for index in range(min(router.current - router.seats, router.searches)):
        seat = &router.seats[index]
        if seat.applies:
            later = budget.work - seat.passed_at
            seat.account.balance += seat.terms.recovery * later
            if seat.terms.is_free:
                usual = (<Engine>seat.engine).usual
                (<Engine>seat.engine).usual = usual + (later - usual) / RECENT_SAMPLES
            elif not (seat.was_tried and seat.terms.spacing and seat.account.samples):
                (<Engine>seat.engine).usual = add_sample(&seat.account, later)
            (<Engine>seat.engine).learn(later)
    return 0


cdef int take_known_optimum(Router router) except -1 with gil:
    router.task.incumbent.known = None
    if router.optimum is not None:
        router.task.incumbent.known = known_optimum(router.task.point, router.optimum)
    return 0


cdef int check_route(Router router) except -1 with gil:
    step = f"the {(<Engine>router.current.engine).name}".encode()
    router.hand_over()
    return check_answer(router.task.incumbent, step)
