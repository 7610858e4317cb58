-- min_by(x, key): plain min_by would skip the rows where x is null.
arg_min_null({x}, {key})

-- max_by(x, key): plain max_by would skip the rows where x is null.
arg_max_null({x}, {key})

-- collect(x, position): the values as a list, in order of position.
list({x} order by {position}) filter (where {position} is not null)

-- distinct_values(x): the different present values as an ascending list.
list(distinct {x} order by {x}) filter (where {x} is not null)

-- is_finite(x): neither infinite nor NaN.
isfinite({x})

-- join_list(texts): the texts end to end; empty if there are none.
coalesce(array_to_string({texts}, ''), '')

-- float_var_samp(x): var_samp throws on an infinity and on overflow. This is as stable, and does not.
covar_samp({x}, {x})

-- float_var_pop(x): likewise.
covar_pop({x}, {x})

-- correlation(x, y): Pearson's; NaN or null if either is constant. It throws if a sum of squares is not finite.
corr({x}, {y})

-- float_product(x): a float; null if there is no value.
product({x})

-- sorted_values(x): the present values as an ascending list; null if there are none.
list({x} order by {x}) filter (where {x} is not null)

-- linear_quantiles(levels, x): a list with the interpolated quantile for each of a constant list of levels.
quantile_cont({x}, {levels})

-- linear_quantile(level, x): the interpolated quantile at a constant level.
quantile_cont({x}, {level})

-- exact_product(integers): the product of a list's items; overflow is an error.
list_reduce({integers}, lambda pt_x, pt_y: pt_x * pt_y)

-- sorted_items(list): the present items, ascending.
list_sort(list_filter({list}, lambda pt_x: pt_x is not null))

-- count_distinct_items(list): the number of different present items.
cast(list_unique({list}) as bigint)

-- shifted_right(n, bits): n without its lowest binary digits.
(({n}) >> ({bits}))
