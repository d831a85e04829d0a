# The one rule that shares out the work. Its numbers for each engine are in engines.pxi.
#
# An engine may spend what it has earned:
#
#     credit  =  first  +  usual * (wins + advance)  +  recovery * later work  -  its own work
#
# `usual` is what the engines after it take on a point, which is what a win saves. The `advance`
# lets it learn before it has won, and the share of the later engines' work lets it come back after
# it has lost. Work is counted in operations, so one thread repeats exactly.
#
# For example, with first = 100, recovery = 0.1 and no advance, an engine that spends 100 in vain is
# idle until the others have spent 1,000 more, and can then spend 100 again.
#
# A complete search can settle any point if it is given long enough, so the last few engines take
# turns until one does. Their accounts start afresh at each point. Each begins with a turn of its
# own length, and is then resumed with its credit.

cdef double LEAST_CREDIT = 1.5  # Times `usual`. With less, an attempt would only be cut short.
cdef double ADVANCE_A_SAMPLE = 10  # So that one hard point does not pass for the usual.
cdef double UNPROVEN_POINTS = 150  # Until an engine has won, only so many points earn an advance,
cdef double UNPROVEN_PART = 0.1  # and this part of all.
cdef double CLEAR_LEAD = 3  # Until it is this many times as fast, later engines are sampled on.
cdef double RECENT_SAMPLES = 32
cdef double EAGER_WORK = 3e6  # Tests give each engine this at every point.


cdef enum:
    RECENT_TRIES = 16


cdef struct Terms:
    bint is_free  # It is always tried, as it does next to no work of its own.
    bint is_complete
    double first
    double first_turn
    double recovery
    double longest  # Times `usual`: the most for one point, beyond `first`.
    double hardest  # It is idle where `usual` is more than this.
    # The advance is a share of the points to come, up to so many and a smaller share.
    double advance_share
    double most_advance
    double patient_share
    double patience  # It multiplies the advance and `longest`, if a later engine on credit has won.
    bint is_incidental  # Its wins are no such sign that the points are easy.
    double wait  # Samples before any advance.
    # It stands aside for a sample of `usual` after so many tries, plus the square of the samples
    # times the spacing. With no spacing, the points that it loses are the samples.
    double second_opinion
    double spacing
    double sorting  # Where points take this much work, it gains from putting them in order.


cdef struct Account:
    double balance  # The credit without the advance.
    double points  # That have come this far.
    double tries
    double wins
    double recent_work  # Of one try.
    double samples
    double roots  # The cube roots of recent samples,
    double largest_root  # and the largest of them.


cdef inline double credit_of(
    const Account *account, const Terms *terms, double usual, double points, bint is_patient
) noexcept nogil:
    """The most that an engine may spend on the point in hand, out of so many; or 0."""
    cdef double patience = terms.patience if is_patient else 1
    if not account.wins:
        points = min(points, UNPROVEN_POINTS + UNPROVEN_PART * points)
    cdef double trusted = ADVANCE_A_SAMPLE * max(account.samples - terms.wait, 0.0)
    cdef double advance = min(
        patience * min(terms.advance_share * points, trusted),
        patience * terms.most_advance + terms.patient_share * points,
    )
    cdef double credit = terms.first + account.balance + usual * advance
    if (
        credit <= LEAST_CREDIT * usual
        or usual > terms.hardest
        or is_sample_due(account, terms, usual)
    ):
        return 0
    return min(credit, terms.first + patience * terms.longest * usual, <double>UNLIMITED)


cdef inline double turn_of(
    const Terms *terms, double own, double others, bint has_begun
) noexcept nogil:
    """The same for a complete search, from its own work at the point and the others'."""
    return terms.first + terms.recovery * others - own if has_begun else terms.first_turn


cdef inline bint is_sample_due(
    const Account *account, const Terms *terms, double usual
) noexcept nogil:
    if not terms.spacing or (account.samples > 1 and CLEAR_LEAD * account.recent_work < usual):
        return False
    return account.tries >= terms.second_opinion + terms.spacing * account.samples * account.samples


cdef inline void note_try(Account *account, double work, bint has_won, double usual) noexcept nogil:
    account.tries += 1
    account.wins += has_won
    account.balance += has_won * usual - work
    cdef double weight = 1 / account.tries if account.tries < RECENT_TRIES else 1.0 / RECENT_TRIES
    account.recent_work += weight * (work - account.recent_work)


cdef inline double add_sample(Account *account, double work) noexcept nogil:
    """Return `usual`. It is a mean of cube roots, without the largest, since a few hard points must
    not pay for an engine that loses on the rest.
    """
    cdef double root = cbrt(work)
    cdef double kept = 1 if account.samples < RECENT_SAMPLES else 1 - 1 / RECENT_SAMPLES
    account.samples += 1
    account.roots = kept * account.roots + root
    account.largest_root = max(kept * account.largest_root, root)
    if account.samples > 1:
        root = (account.roots - account.largest_root) / (min(account.samples, RECENT_SAMPLES) - 1)
    return root * root * root
