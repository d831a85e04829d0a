"""Frank's method: cuts modulo D, the recursion, repair, and cutting planes alone.

May import `lp` and `base`.
"""
