"""Judging criteria: the studies' measurements, cuts' features, and the rules that look ahead.

May import `frank`, `lp` and `base`.
"""
