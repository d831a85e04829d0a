# The accelerations, as bits. No answer depends on any of them; tests switch each off to show it.

cdef enum Mechanism:
    CHAMBERS = 1
    TABLES = 2
    RESIDUE_SEARCH = 4
    GUIDE = 8
    PROPAGATION = 16
    FIXING = 32
    ROUNDING = 64
    CUTS = 128
    LATTICE = 256
    TARGETS = 512
    REUSE = 1024
    SHARING = 2048
    SHARED_TREE = 4096
    # Normally each waits until the work lost without it nears its cost. This bit ends the waiting,
    # so that tests reach every mechanism with tiny models.
    EAGER = 8192
