"""Files: what all readers and writers share, with `models` and `tables` above it.

May import `points`, the model and `numbers`.
"""
