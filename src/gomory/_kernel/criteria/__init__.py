"""Judging criteria on residues: the study's measurements, and the rules that look ahead.

May import `frank`, `lp` and `base`.
"""
