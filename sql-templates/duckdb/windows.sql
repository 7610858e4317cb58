-- window_nth_smallest(x, n): the nth smallest value in a window's frame, from 1, in logarithmic time.
nth_value({x}, {n} order by {x} nulls last)

-- window_values(x): the values in a window's frame as a list, in order, nulls too; null if it has no rows.
list({x})

-- window_count_distinct(x): the number of different present values in a window's frame.
count(distinct {x})

-- window_count_below(x) [loose]: how many values in a window's frame are below the row's own, which must be in it.
rank(order by {x} nulls last){over} - 1
