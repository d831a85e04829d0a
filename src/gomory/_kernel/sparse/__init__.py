"""One linear program, sparse: solved in floats, then bounded safely or solved exactly.

May import `lp` and `base`.
"""
