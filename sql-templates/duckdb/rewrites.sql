-- largest_values(x, n): up to n of the largest present values, largest first.
max({x}, {n})

-- smallest_values(x, n): up to n of the smallest present values, smallest first.
min({x}, {n})

-- zero_to_null(n): a count of no values, as a divisor.
nullif({n}, 0)

-- code_number(codes): a dictionary's code as a number from 0, which sorts as the text does.
enum_code({codes})

-- nan_to_null_wide(x): nan_to_null for a very wide SELECT; see sql/duckdb/wide-selects.ts.
case when {x} = 'nan' then null when {x} is not null then {x} end

-- screen_nan_wide(x): likewise.
case when isnan({x}) then null when {x} is not null then {x} end

-- float_var_samp_wide(salt, x): likewise. A row in which x is null is skipped, so the salt is never read.
covar_samp({x}, case when {x} is null then {salt} else {x} end)

-- float_var_pop_wide(salt, x): likewise.
covar_pop({x}, case when {x} is null then {salt} else {x} end)

-- is_drawn(position, mask) [loose]: true in one row of every mask + 1, which is a power of two, in no pattern.
(hash({position}) & cast({mask} as ubigint)) = 0

-- is_listed(list, x): unlike IN, it computes x once and never becomes a join.
list_contains({list}, {x})

-- ranked_values(levels, x): for each constant level, the least value that at least that share of the values do not exceed.
quantile_disc({x}, {levels})
