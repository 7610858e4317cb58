-- row_number(): from 1.
cast(row_number(){over} as bigint)

-- window_rank(): from 1, with gaps after ties.
cast(rank(){over} as bigint)

-- window_dense_rank(): from 1, without gaps.
cast(dense_rank(){over} as bigint)

-- window_concat(x): the texts of a window's frame, end to end.
case when count({x}){over} > 0 then array_join(collect_list({x}){over}, '') end

-- window_nth_smallest(x, n): the nth smallest value in a window's frame, from 1. Each row sorts its frame.
get(sort_array(collect_list({x}){over}), cast({n} - 1 as int))

-- window_values(x): the values in a window's frame as a list, in order, nulls too.
transform(collect_list(array({x})){over}, pt_x -> pt_x[0])

-- window_count_distinct(x): the number of different present values in a window's frame. Adding 0 turns -0 into 0.
cast(array_size(collect_set({x} + 0.0D){over}) as bigint)

-- window_count_below(x) [loose]: how many values in a window's frame are below the row's own. Each row sorts its frame.
array_position(sort_array(collect_list({x}){over}), {x}) - 1
