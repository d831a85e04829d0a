"""Integers of any size, memory, the budget of work and time, and the machine.

Imports nothing else.
"""
