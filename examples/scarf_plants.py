"""Scarf's plants: what is a unit of output worth when plants come whole?

A large plant has capacity 16, fixed cost 53 and unit cost 3. A small one has 7, 30 and 2. No single
price of output makes the cheapest mix of plants pay, so two other kinds of price are shown.
"""

import gomory

model = gomory.Model(
    [53, 30, 3, 2],
    [[-16, 0, 1, 0], [0, -7, 0, 1], [0, 0, 1, 1]],
    [0, 0, 61],
    ["<=", "<=", ">="],
    integer=[True, True, False, False],
    rows=["large capacity", "small capacity", "demand"],
    columns=["large plants", "small plants", "large output", "small output"],
)
z = gomory.ValueFunction(model)

demands = range(55, 71)
table = z.marginal_sweep({"demand": demands}, rows="demand")
print("demand  least cost  next unit  LP price")
for demand, m in zip(demands, table, strict=True):
    print(f"{demand:6} {m.objective:11} {m.up[0]:10} {m.lp[0]!s:>9}")

prices = gomory.fixed_integer_prices(model)
print(f"\n{prices}")

output_price, plants = prices.rows[2], prices.x[:2]
payments = 61 * output_price + prices.columns[0] * plants[0] + prices.columns[1] * plants[1]
print(f"\nPaying {output_price} for each unit and those prices for each plant costs {payments},")
print(f"and the least cost of 61 units is {z().objective}.")

print(f"\n{gomory.two_part_tariff(model)}")
