"""Exact cuts and bounds, each with the record of how it was made.

Every constraint is `a . x <= limit` in integers, and has a number. Its slack `t = limit - a . x` is
never negative. A derivation names earlier constraints by their numbers, and holds none of their
limits. So it gives a true constraint at any point, and can spell out its proof for a certificate.

Floats only suggest derivations. These are evaluated for ties and certificates alone, and so in
Python's own integers, which keeps them short enough to check by eye.
"""
