"""A model in other forms: the kernel's integers, and models derived from it.

May import the model, `numbers` and the kernel.
"""
