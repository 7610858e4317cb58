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
