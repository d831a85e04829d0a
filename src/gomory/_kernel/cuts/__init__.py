"""Cuts for a subproblem, in floating point with every rounding error allowed for.

May import `presolve`, `sparse` and `base`.
"""
