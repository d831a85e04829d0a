"""The value function: one model at many right-hand sides, with its marginals and plots.

May import `cutting`, for `method="frank"`, and all that it may.
"""
