"""Random models of the kinds that presolve and cuts are for, still small enough to enumerate.

The whole columns are enumerated. What is left for each of their values is a linear program, which
`linear_solution` solves by the simplex method in Fractions.
"""

from fractions import Fraction

from oracle import dot, gains, objective_at, remainders

from gomory import Model

KINDS = ("lot sizing", "network", "knapsacks", "whole amounts", "badly scaled", "whole lots")


class Draft:
    """A model in the making. `spans` has the range of each right-hand side that varies."""

    def __init__(self, random):
        self.random, self.columns, self.rows, self.spans = random, [], [], {}
        self.divisor = random.choice((1, 1, 10, 997))

    def number(self, low, high):
        return Fraction(self.random.randint(low * self.divisor, high * self.divisor), self.divisor)

    def column(self, cost, upper=None, integer=False, lower=0):
        self.columns.append((cost, lower, upper, integer))
        return len(self.columns) - 1

    def row(self, terms, sense, low, high=None):
        if high is not None:
            self.spans[len(self.rows)] = (low, high)
        self.rows.append((terms, sense, low))

    def switched(self, cost, most):
        """A continuous amount that a 0-1 column allows."""
        amount = self.column(cost, self.random.choice((None, None, most)))
        switch = self.column(self.number(2, 40), 1, True)
        self.row({amount: 1, switch: -most}, "<=", 0)
        if self.random.random() < 0.2:
            self.row({amount: 1, switch: -self.number(1, 4)}, ">=", 0)
        return amount

    def finish(self, count):
        costs, lower, upper, integer = zip(*self.columns, strict=True)
        maximize = self.random.random() < 0.5
        model = Model(
            [-cost if maximize else cost for cost in costs],
            [[terms.get(j, 0) for j in range(len(costs))] for terms, *_ in self.rows],
            [side for *_, side in self.rows],
            [sense for _, sense, _ in self.rows],
            maximize=maximize,
            lower=lower,
            upper=upper,
            integer=integer,
        )
        sides = range(len(self.rows))
        return model, [
            [self.number(*self.spans[i]) if i in self.spans else model.b[i] for i in sides]
            for _ in range(count)
        ]


def lot_sizing(draft, size):
    most = draft.random.choice((15, 25, 10**5, 10**9))
    kept, stock = draft.random.choice((1, 1, Fraction(999, 1000))), None
    for _ in range(size):
        terms = {draft.switched(draft.number(0, 3), most): 1} | ({stock: kept} if stock else {})
        stock = draft.column(draft.number(0, 2), draft.random.choice((None, None, 20)))
        draft.row(terms | {stock: -1}, "=", 0, 14)


def whole_lots(draft, size):
    """The first lot is a whole number, and what is not needed may be thrown away."""
    lot, switch = (
        draft.column(draft.number(0, 3), 12, True),
        draft.column(draft.number(2, 40), 1, True),
    )
    draft.row({lot: 1, switch: -draft.random.choice((12, 15, 10**6))}, "<=", 0)
    terms = {lot: 1}
    for period in range(size - 1):
        stock = draft.column(draft.number(0, 2))
        terms |= {draft.switched(draft.number(0, 3), 25): 1} if period else {}
        draft.row(terms | {stock: -1}, ">=", 0, 9)
        terms = {stock: 1}


def network(draft, size):
    nodes = [{} for _ in range(draft.random.randint(2, 4))]
    for arc in range(size):
        flow = draft.switched(draft.number(0, 3), draft.number(5, 20))
        tail, head = draft.random.sample(range(len(nodes)), 2)
        nodes[arc if arc < len(nodes) else head][flow] = 1
        if arc >= len(nodes):
            nodes[tail][flow] = -1
    for terms in nodes:
        if draft.random.random() < 0.5:
            terms[draft.column(draft.number(8, 30))] = 1
        draft.row(terms, draft.random.choice(("=", ">=")), 0, 12)


def knapsacks(draft, size):
    items = [draft.column(-draft.number(-3, 20), 1, True) for _ in range(size + 3)]
    for _ in range(draft.random.randint(1, 4)):
        terms = {j: draft.number(-4, 20) for j in items if draft.random.random() < 0.7}
        if draft.random.random() < 0.3:
            terms[draft.column(draft.number(1, 4))] = -1
        draft.row(terms, draft.random.choice(("<=", "<=", ">=")), 5, 45)
    first, second = draft.random.sample(items, 2)
    draft.row({first: 1, second: draft.random.choice((1, -1))}, "<=", draft.random.randint(0, 2))


def whole_amounts(draft, size, scale=lambda: 1):
    wholes = [draft.column(draft.number(-9, 9), 3, True, -1) for _ in range(size // 2)]
    amounts = [draft.column(draft.number(0, 9) * scale()) for _ in range(2)]
    amounts.append(draft.column(draft.number(-9, 9), 7, lower=-2))
    for _ in range(draft.random.randint(2, 4)):
        terms = {j: draft.number(-5, 9) * scale() for j in wholes + amounts}
        terms = {j: value for j, value in terms.items() if draft.random.random() < 0.7}
        draft.row(terms, draft.random.choice(("<=", ">=", ">=", "=")), -5, 25)
    free = draft.column(draft.number(0, 2), lower=None)
    draft.row({free: 2, wholes[0]: -draft.number(1, 5), amounts[2]: 1}, "=", -3, 3)


def badly_scaled(draft, size):
    """Coefficients that are far apart, or that differ only past a float's last digit."""
    tiny = Fraction(1, 10 ** draft.random.choice((7, 12, 20)))
    scales = draft.random.choice(((1, tiny, 1 / tiny), (1, 1 + tiny, 1 - tiny)))
    whole_amounts(draft, size, lambda: draft.random.choice(scales))


def random_medium_case(random, kind, size=5, points=4):
    """A model and some right-hand sides for it."""
    draft = Draft(random)
    globals()[kind.replace(" ", "_")](draft, size)
    return draft.finish(points)


def linear_solution(costs, system):
    """An x with the most `costs . x` over `row . x <= limit`, which must be bounded; or None.

    This solves the dual, whose columns are the rows, by the two-phase method and Bland's rule. Its
    own multipliers are x.
    """
    size, count = len(costs), len(system)
    lines = []
    for j, cost in enumerate(costs):
        sign = Fraction(-1 if cost < 0 else 1)
        units = [Fraction(k == j) for k in range(size)]
        lines.append([sign * row[j] for row, _ in system] + units + [sign * cost])
    basis = list(range(count, count + size))

    def pivot(i, j):
        lines[i], basis[i] = [value / lines[i][j] for value in lines[i]], j
        for k, line in enumerate(lines):
            if k != i and line[j]:
                lines[k] = [
                    a - line[j] * b if b else a for a, b in zip(line, lines[i], strict=True)
                ]

    def minimize(prices):
        while True:
            paid = [(prices[j], line) for j, line in zip(basis, lines, strict=True) if prices[j]]
            gains = (j for j in range(count) if prices[j] < sum(p * row[j] for p, row in paid))
            if (j := next(gains, None)) is None:
                return sum(price * line[-1] for price, line in paid)
            ratios = [(row[-1] / row[j], basis[i], i) for i, row in enumerate(lines) if row[j] > 0]
            if not ratios:
                return None
            pivot(min(ratios)[2], j)

    assert minimize([0] * count + [1] * size) == 0
    for i in range(size):
        if basis[i] >= count and any(lines[i][:count]):
            pivot(i, next(j for j in range(count) if lines[i][j]))
    limits = [limit for _, limit in system] + [0] * size
    if minimize(limits) is None:
        return None
    paid = [limits[j] for j in basis]
    x = [dot(paid, [line[count + j] for line in lines]) for j in range(size)]
    return [-value if cost < 0 else value for value, cost in zip(x, costs, strict=True)]


def linear_optimum(costs, system):
    x = linear_solution(costs, system)
    return None if x is None else dot(costs, x)


def best_by_whole_values(model, b):
    """For each value of the whole columns that is feasible: the best x with it."""
    found = {}
    for whole, left in remainders(model, b):
        if (rest := linear_solution(gains(model, False), left)) is not None:
            parts = iter(rest), iter(whole)
            found[whole] = [next(parts[flag]) for flag in model.integer]
    return found


def optimal_x(model, b):
    """None if no point is feasible."""
    points = best_by_whole_values(model, b).values()
    return (max if model.maximize else min)(points, key=lambda x: dot(model.c, x), default=None)


def enumerated_optimum(model, b):
    return objective_at(model, optimal_x(model, b))
