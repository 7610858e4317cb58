-- nan_to_null(x): there is one missing value, and NaN equals itself here.
nullif({x}, 'nan')

-- check(failed, message, value): stops the query in the first row that fails.
case when {failed} then error({message}) else {value} end

-- positions(count): one row for each of 0 to count - 1.
unnest(range({count}))

-- list(...items): a list of the arguments.
[{...items}]

-- list_item(list, position): counted from 0.
list_extract({list}, {position} + 1)

-- list_position(list, item): counted from 0; null if the item is null or absent.
case when {item} is not null then cast(list_position({list}, {item}) - 1 as bigint) end

-- list_length(list): the number of items.
len({list})

-- to_micros(t): a datetime as microseconds since 1970, in UTC if it has a zone.
epoch_us({t})

-- from_micros(n): the inverse.
make_timestamp({n})

-- wall_clock(t, zone): what the zone's clocks show at a UTC instant.
timezone({zone}, make_timestamptz(epoch_us({t})))

-- from_zoned(t): the engine's own zoned timestamp as the UTC instant, whatever the session's zone.
make_timestamp(epoch_us({t}))

-- to_zoned(t): the inverse.
make_timestamptz(epoch_us({t}))

-- from_interval(i): the engine's own interval as microseconds.
epoch_us({i})

-- to_interval(n): the inverse.
to_microseconds({n})

-- float_text(x): the shortest text that reads back as the same float, as Python prints it.
cast({x} as varchar)

-- to_json(x): a list or a struct as JSON text.
cast(to_json({x}) as varchar)

-- decode(codes): a dictionary-encoded column as plain text, which can meet any other text.
cast({codes} as varchar)

-- estimate_distinct(x): roughly how many different values there are.
approx_count_distinct({x})

-- has_nul(text): holds a NUL character, which a dictionary's entry cannot.
contains({text}, chr(0))
