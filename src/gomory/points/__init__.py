"""The forms that right-hand sides take, read as blocks of exact columns.

May import the model and `numbers`.
"""
