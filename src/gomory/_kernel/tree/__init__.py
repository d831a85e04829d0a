"""One branch-and-bound tree for all points: bounds at its nodes, exact pieces at its leaves.

May import `search` and all that it may.
"""
