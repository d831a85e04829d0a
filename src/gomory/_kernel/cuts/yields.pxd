# Which ways of making cuts have been paying on this program. A way is a kind of sum and a length.
#
# The record carries over from round to round and from point to point. A way that has cost much for
# each cut that came to bind is tried at only a few rows, so that it can still recover.


cdef enum:
    LONGEST_PATH = 5
    SERIES = 2 * LONGEST_PATH  # Before it come the paths by length, each plain and as flows.
    GOMORY_ROWS
    WAYS


cdef struct Yields:
    double work[WAYS]
    double gain[WAYS]
    bint pays[WAYS]
    unsigned turn
