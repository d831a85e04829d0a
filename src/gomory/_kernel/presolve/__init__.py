"""What the rows imply at one point: tighter bounds and coefficients, and a smaller problem.

May import `sparse`, `lp` and `base`.
"""
