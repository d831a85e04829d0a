"""Scarf's plants: what is a unit of output worth when plants come whole?

A large plant has capacity 16, fixed cost 53 and unit cost 3. A small one has 7, 30 and 2. No single
price of output makes the cheapest mix of plants pay, so four kinds are compared. With a file name
as its argument, and the `plot` extra, it draws them too.
"""

import sys

import gomory

model = gomory.Model(
    [53, 30, 3, 2],
    [[-16, 0, 1, 0], [0, -7, 0, 1], [0, 0, 1, 1]],
    [0, 0, 61],
    ["<=", "<=", "="],
    upper=[6, 5, None, None],
    integer=[True, True, False, False],
    rows=["large capacity", "small capacity", "demand"],
    columns=["large plants", "small plants", "large output", "small output"],
)
z = gomory.ValueFunction(model)

demands = range(25, 76)
markets = [model.with_rhs({"demand": demand}) for demand in demands]
marginal = z.marginal_sweep({"demand": demands}, rows="demand")
fixed = z.price_sweep({"demand": demands}, rows="demand")
hulls = [gomory.convex_hull_prices(market, "demand") for market in markets]
tariffs = [gomory.two_part_tariff(market, rows="demand") for market in markets]

print("demand  least cost  next unit  fixed-integer  convex-hull  uplift  tariff: below  above")
for k in range(30, 46):
    hull, tariff = hulls[k], tariffs[k]
    print(
        f"{demands[k]:6} {marginal[k].objective:11} {marginal[k].up[0]:10} {fixed.prices[k, 0]:14g}"
        f" {hull.rows[0]!s:>12} {hull.uplift!s:>7} {tariff.below[0]!s:>14} {tariff.above[0]!s:>6}"
    )

prices, hull = gomory.fixed_integer_prices(model), gomory.convex_hull_prices(model, "demand")
for_plants = prices.columns[0] * prices.x[0] + prices.columns[1] * prices.x[1]
print(f"\nThe least cost of 61 units is {z().objective}.")
print(f"The fixed-integer price pays {61 * prices.rows[2]} for them, and {for_plants} for plants.")
print(f"The convex-hull price pays {float(61 * hull.rows[0])}, and {float(hull.uplift)} in uplift.")


def draw(path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 7), layout="constrained")
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(2, 3))
    for piece in z.curve("demand", demands[0], demands[-1]).pieces:
        (line,) = top.plot([piece.low, piece.high], [piece.at_low, piece.at_high], color="black")
    line.set_label("least cost")
    top.plot(demands, [hull.bound for hull in hulls], "C3--", label="its convex hull")
    below, above = ([float(getattr(t, side)[0]) for t in tariffs] for side in ("below", "above"))
    band = {"step": "mid", "color": "0.88", "label": "two-part tariff"}
    bottom.fill_between(demands, above, below, **band)
    bottom.plot(demands, marginal.up[:, 0], "C0o", ms=4, label="next unit")
    bottom.plot(demands, fixed.prices[:, 0], "C2", drawstyle="steps-mid", label="fixed-integer")
    bottom.plot(demands, [hull.rows[0] for hull in hulls], "C3--", label="convex-hull")
    top.set_ylabel("cost")
    bottom.set(xlabel="demand", ylabel="price")
    for panel in (top, bottom):
        panel.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
        panel.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


if sys.argv[1:] and sys.argv[1].endswith((".png", ".svg", ".pdf")):
    draw(sys.argv[1])
