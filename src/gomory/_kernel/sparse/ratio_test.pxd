# A non-basic variable whose move would bring the leaving one towards its bound.
cdef struct Candidate:
    int variable
    double rate  # Of that approach, for each unit that it moves.
    double cost  # Its reduced cost for the same.
    double width  # How far it can move.
