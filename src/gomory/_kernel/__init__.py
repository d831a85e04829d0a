"""The compiled kernel: one extension module for each folder, in layers from `base` up to `sweep`.

CONTRIBUTING.md has the map. It imports nothing from the rest of the package but its errors.
"""
