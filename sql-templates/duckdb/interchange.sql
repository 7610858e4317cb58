-- parquet_file_of(position) [loose]: which of a scan's files a row is in. Positions step by 2^33 from file to file.
{position} >> 33

-- has_nanoseconds(t) [loose]: a nanosecond timestamp that is not a whole number of microseconds.
epoch_ns({t}) % 1000 <> 0
