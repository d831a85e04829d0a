"""One linear program: its exact and float tableaux, the simplex method, and proofs.

May import `base`.
"""
