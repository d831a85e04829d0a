"""How results look in a terminal and in a notebook.

May import `numbers` and `atomic`.
"""
