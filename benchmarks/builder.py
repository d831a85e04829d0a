"""Writing a sparse model a column and a row at a time."""

from fractions import Fraction

import numpy as np

from benchmarks.workloads import Workload


class Builder:
    """A row's right-hand side is drawn from `low` to `high`, in steps of `step`."""

    def __init__(self):
        self.c, self.lower, self.upper, self.integer = [], [], [], []
        self.rows, self.senses, self.low, self.high = [], [], [], []

    def column(self, cost, upper=None, integer=False, lower=0):
        self.lower.append(lower)
        for held, value in (self.c, cost), (self.upper, upper), (self.integer, integer):
            held.append(value.item() if isinstance(value, np.generic) else value)
        return len(self.c) - 1

    def switch(self, cost):
        return self.column(cost, 1, True)

    def row(self, terms, sense, low, high=None):
        self.rows.append([[j, a.item() if isinstance(a, np.generic) else a] for j, a in terms if a])
        self.senses.append(sense)
        self.low.append(int(low))
        self.high.append(int(low if high is None else high))

    def done(self, count, maximize=False, step=1):
        A = [[dict(terms).get(j, 0) for j in range(len(self.c))] for terms in self.rows]
        model = {"c": self.c, "A": A, "b": self.high, "senses": self.senses, "maximize": maximize}
        model |= {"lower": self.lower, "upper": self.upper, "integer": self.integer}
        return Workload("", "", model, self.low, self.high, count, int(1 / Fraction(step)))
