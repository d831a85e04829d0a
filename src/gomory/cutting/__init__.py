"""Frank's method: tableaux, cuts, the recursion and its phi functions.

May import `points`, `transforms`, the results and the kernel.
"""
