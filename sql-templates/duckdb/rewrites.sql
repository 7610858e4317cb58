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
