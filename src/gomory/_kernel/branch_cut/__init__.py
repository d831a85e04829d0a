"""Branch and cut at one point, on a sparse program: for medium models, and hard mixed ones.

May import `cuts`, `presolve`, `sparse`, `lp` and `base`.
"""
