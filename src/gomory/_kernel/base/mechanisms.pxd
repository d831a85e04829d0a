# The accelerations, as bits. No answer depends on any of them; tests switch each off to show it.


ctypedef int64_t Mechanisms


cdef enum Mechanism:
    REGIONS = 1
    TABLES = 2
    RESIDUE_SEARCH = 4
    GUIDE = 8
    PROPAGATION = 16
    FIXING = 32
    HEURISTICS = 64
    CUTS = 128
    LATTICE = 256
    TARGETS = 512
    REUSE = 1024
    SHARING = 2048
    SHARED_TREE = 4096
    # Normally each waits until the work lost without it nears its cost. This bit ends the waiting,
    # so that tests reach every mechanism with tiny models.
    EAGER = 8192
    SPARSE = 1 << 14  # Branch and cut, with those that follow, and some of those above.
    BIG_M = 1 << 15
    FIXED_COLUMNS = 1 << 16
    REDUNDANT_ROWS = 1 << 17
    ROUNDING_CUTS = 1 << 18
    FLOW_COVERS = 1 << 19
    COVERS = 1 << 20
    PATH_CUTS = 1 << 21
    RELAXATION = 1 << 22  # A warm LP that settles a point, and the bases that it keeps.
    ALL_SPARSE = 1 << 23  # For tests too: treat the smallest model as a medium one.
    LIGHT_SEARCH = 1 << 24
    SHIFT = 1 << 25  # Of a huge right-hand side, by a whole point.
    CONE_SEARCH = 1 << 26
    DIAGRAM = 1 << 27
    EXACT_CUTS = 1 << 28  # A second search, with derived cuts and bounds, where floats meet ties.
    PARTS = 1 << 29
    FIXED_CHARGE = 1 << 30
    ANY_CUTS = CUTS | ROUNDING_CUTS | FLOW_COVERS | COVERS | PATH_CUTS


# Those that an enum has no room for.
cdef extern from *:
    const Mechanisms TABLEAU "((int64_t)1 << 31)"  # The sparse simplex method may keep one.
    const Mechanisms WARM_START "((int64_t)1 << 32)"  # Of branch and cut, from the last point.
    const Mechanisms RECIPES "((int64_t)1 << 33)"  # With that point's cuts, made again.


cdef Mechanisms used_mechanisms  # Those that have done something since `take_used`, on any thread.

cdef str name_of(Mechanisms mechanism)


cdef inline void note_use(Mechanisms mechanism) noexcept nogil:
    if not published_count(&used_mechanisms) & mechanism:  # Threads seldom write to it.
        add_bits(&used_mechanisms, mechanism)
