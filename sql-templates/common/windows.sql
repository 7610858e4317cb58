-- window_rank(): from 1, with gaps after ties.
rank()

-- window_concat(x): the texts of a window's frame, end to end.
string_agg({x}, '')

-- window_lag_or(x, n, fill): the value n rows earlier, or fill if there is no such row.
lag({x}, {n}, {fill})

-- window_lead_or(x, n, fill): the value n rows later, or fill if there is no such row.
lead({x}, {n}, {fill})

-- window_dense_rank(): from 1, without gaps.
dense_rank()
