"""Tables: scenarios in, from any format, and results out.

May import the modules of `formats` itself, `points`, the model and `numbers`.
"""
