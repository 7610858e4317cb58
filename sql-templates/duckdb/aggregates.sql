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
