"""The compiled kernel, in layers: `base`, `lp`, `groups`, `search`, `sweep`.

`frank` and `criteria` stand on `lp` too. It imports nothing from the rest of the package.
"""
