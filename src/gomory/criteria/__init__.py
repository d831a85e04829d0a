"""Studies of the criteria that choose cuts: families of models, trials and findings.

May import `cutting`, `parametric`, `formats` and all that they may.
"""
