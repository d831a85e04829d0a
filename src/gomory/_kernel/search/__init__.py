"""Branch and bound at one point: branching, cuts, lattices, and help between threads.

May import `groups`, `lp` and `base`.
"""
