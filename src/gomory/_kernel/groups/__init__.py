"""Pure-integer points by their LP basis: chambers, residues, phi tables, residue and cone search.

May import `lp` and `base`.
"""
