"""The compiled kernel, in layers: `base`, `lp`, `groups`, `search`, `tree`, `sweep`.

`frank` and `criteria` stand on `lp` too. It imports nothing from the rest of the package.
"""
