"""What a resource is worth: useful steps, efficiency, tariffs and imputed prices.

May import `solving`, `parametric` and all that they may.
"""
