"""The optimum along one row, bound or parameter, as exact pieces.

May import the rest of `parametric` but the value function, and all that that may.
"""
