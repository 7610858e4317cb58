-- spark_exact_sum(x): of integers or decimals; overflow is an error, with ANSI mode or without.
coalesce(try_cast(try_sum({x}){over} as {type}),
  if(count({x}){over} > 0, raise_error('pintail[OUT_OF_RANGE:A sum overflows its dtype. Cast to a wider one first.]pintail'), null))

-- collect(x, position): the values as a list, in order of position; null if there are none.
case when count({position}){over} > 0 then
  sort_array(collect_list(if({position} is null, null, named_struct('position', {position}, 'item', {x}))){over}).item
end

-- distinct_values(x): the different present values as an ascending list; null if there are none.
case when count({x}){over} > 0 then sort_array(collect_set({x}){over}) end

-- spark_count_distinct(x): over a moving window, where Spark takes no DISTINCT.
cast(size(collect_set({x}){over}) as bigint)

-- sorted_values(x): the present values as an ascending list; null if there are none.
case when count({x}){over} > 0 then sort_array(collect_list({x}){over}) end

-- float_product(x): a float; null if there is no value. Spark SQL has no product of its own.
case when count({x}){over} > 0 then aggregate(collect_list({x}){over}, 1D, (pt_x, pt_y) -> pt_x * pt_y) end

-- median(x): Spark's own median takes no window frame.
percentile({x}, 0.5D)

-- linear_quantiles(levels, x): a list with the interpolated quantile for each of a constant list of levels.
percentile({x}, {levels})

-- linear_quantile(level, x): the interpolated quantile at a constant level.
percentile({x}, {level})

-- is_finite(x) [loose]: neither infinite nor NaN, which Spark sorts above infinity.
abs({x}) < double('inf')

-- join_list(texts): the texts end to end; empty if there are none.
coalesce(array_join({texts}, ''), '')

-- exact_product(integers): the product of a list's items; null if it has over 38 digits.
aggregate({integers}, cast(1 as decimal(38, 0)), (pt_x, pt_y) -> try_multiply(pt_x, pt_y))

-- sorted_items(list): the present items, ascending.
sort_array(array_compact({list}))

-- count_distinct_items(list): the number of different present items.
cast(array_size(array_distinct(array_compact({list}))) as bigint)

-- shifted_right(n, bits): n without its lowest binary digits.
shiftright({n}, cast({bits} as int))

-- bit_width(n): the number of binary digits.
cast(length(bin({n})) as {type})

-- spark_unsigned_zeros(floats): a list in which -0 has become 0.
transform({floats}, pt_x -> pt_x + 0)

-- correlation(x, y): of the rows that have both. corr divides by zero for a constant, which is an error in ANSI mode.
try_divide(covar_pop({x}, {y}){over}, stddev_pop(nvl2({y}, {x}, null)){over} * stddev_pop(nvl2({x}, {y}, null)){over})
