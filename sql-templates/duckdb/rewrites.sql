-- largest_values(x, n): up to n of the largest present values, largest first.
max({x}, {n})

-- smallest_values(x, n): up to n of the smallest present values, smallest first.
min({x}, {n})

-- zero_to_null(n): a count of no values, as a divisor.
nullif({n}, 0)

-- code_number(codes): a dictionary's code as a number from 0, which sorts as the text does.
enum_code({codes})
