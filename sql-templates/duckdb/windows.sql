-- window_nth_smallest(x, n): the nth smallest value in a window's frame, from 1, in logarithmic time.
nth_value({x}, {n} order by {x} nulls last)
