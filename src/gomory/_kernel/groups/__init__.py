"""Pure-integer points by their LP basis: chambers, residues, phi tables, residue search.

May import `lp` and `base`.
"""
