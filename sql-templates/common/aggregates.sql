-- count_rows(): all rows.
count(*)

-- count(x): present values.
count({x})

-- count_distinct(x): different present values.
count(distinct {x})

-- sum(x): null if there is no value.
sum({x})

-- mean(x): the arithmetic mean.
avg({x})

-- min(x): the smallest.
min({x})

-- max(x): the largest.
max({x})

-- any(x): true in some row.
bool_or({x})

-- all(x): true in every row.
bool_and({x})

-- min_by(x, key): x, null or not, in the row with the smallest key.
min_by({x}, {key})

-- max_by(x, key): x, null or not, in the row with the largest key.
max_by({x}, {key})

-- narrow(x): an integer sum is wider than its dtype; one that overflows is an error.
cast({x} as {type})

-- median(x): the middle value, or the mean of the two.
median({x})

-- var_samp(x): the variance over n - 1.
var_samp({x})

-- var_pop(x): the variance over n.
var_pop({x})

-- square_root(x): for a value that is never negative.
sqrt({x})

-- float_var_samp(x): the same for floats; NaN if one is infinite.
var_samp({x})

-- float_var_pop(x): likewise.
var_pop({x})

-- covar_pop(x, y): the covariance over n, of the rows that have both.
covar_pop({x}, {y})

-- bit_width(n): the number of binary digits.
length(bin({n}))

-- bounded(x, limit): null unless x is nearer to zero than the limit.
case when {x} < {limit} and {x} > -{limit} then {x} end
