"""Sweeps of any length: sources of points, streaming, stored runs and clusters.

May import `parametric`, `formats` and all that they may.
"""
