"""Proofs that anyone can check, in SCIP's VIPR format: writing them, and checking them."""
