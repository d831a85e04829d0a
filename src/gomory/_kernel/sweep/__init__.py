"""Many points: a job, each thread's worker, and the choice of a route for each point.

May import `tree` and all that it may.
"""
