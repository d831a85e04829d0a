"""Exact numbers, singly and in arrays: reading, arithmetic and text.

May import `errors` and the kernel's base.
"""
