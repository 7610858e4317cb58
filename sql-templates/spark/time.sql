-- to_micros(t) [loose]: microseconds since 1970. Spark's own functions for this go through the session's zone.
({t} - timestamp_ntz '1970-01-01') div interval '0.000001' second

-- from_micros(n) [loose]: the inverse.
timestamp_ntz '1970-01-01' + interval '0.000001' second * {n}

-- wall_clock(t, zone): what the zone's clocks show at a UTC instant.
convert_timezone('UTC', {zone}, {t})

-- from_zoned(t) [loose]: Spark's own zoned timestamp as the UTC instant, whatever the session's zone.
timestamp_ntz '1970-01-01' + interval '0.000001' second * unix_micros({t})

-- to_zoned(t): the inverse.
timestamp_micros(({t} - timestamp_ntz '1970-01-01') div interval '0.000001' second)

-- from_interval(i) [loose]: Spark's own interval as microseconds.
{i} div interval '0.000001' second

-- to_interval(n) [loose]: the inverse.
interval '0.000001' second * {n}

-- time_to_nanos(t): a nanosecond datetime is held as its count since 1970.
{t}

-- time_from_nanos(n): the inverse.
{n}

-- time_weekday(t): from 0 for Monday.
cast(weekday({t}) as {type})

-- time_truncate(unit, t) [loose]: the passes give the unit in microseconds, since date_trunc goes through the session's zone.
{t} - interval '0.000001' second * pmod(({t} - timestamp_ntz '1970-01-01') div interval '0.000001' second, {unit})

-- spark_time_format(t, format, ...parts): the passes give printf's format and the parts, for the same reason.
case when {t} is not null then format_string({format}, {...parts}) end

-- spark_time_parse(text, pattern, fields): the passes give a pattern, and a replacement that lists what it caught:
-- year, month, day, hour, minute, second, half of the day, and year of the century. Null if there is no such time.
case when regexp_like({text}, {pattern}) then transform(array(split(lower(regexp_replace({text}, {pattern}, {fields})), ',')), pt_x ->
  try_make_timestamp_ntz(
    if(pt_x[7] = '', int(pt_x[0]), int(pt_x[7]) + if(pt_x[7] < '69', 2000, 1900)),
    if(pt_x[1] < 'a', int(pt_x[1]), find_in_set(left(pt_x[1], 3), 'jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec')),
    int(pt_x[2]),
    if(pt_x[6] = '', int(pt_x[3]), int(pt_x[3]) % 12 + if(pt_x[6] = 'pm', 12, 0)),
    int(pt_x[4]),
    cast(pt_x[5] as decimal(16, 6))))[0] end

-- time_parse_iso(text, mask): the clock reading of ISO text that fits a mask with _ for digits. LIKE would compile the mask for each row.
case when translate({text}, '0123456789', '__________') = {mask} then try_cast({text} as {type}) end

-- spark_time_groups(text, pattern, fields, separator): a list of the groups, from one match that writes them out between separators.
split(regexp_replace({text}, {pattern}, {fields}), {separator})

-- time_group(groups, position): one of them, counted from 0.
get({groups}, {position})

-- time_floor_divide(n, step) [loose]: rounds down, for a positive step.
{n} div {step} - if({n} % {step} < 0, 1, 0)

-- time_floor_mod(n, step): never negative, for a positive step.
pmod({n}, {step})

-- time_month_start(year, month): midnight on the first of the month; null if there is none.
try_make_timestamp_ntz({year}, {month}, 1, 0, 0, 0)

-- spark_from_offset(t, offset): the UTC instant at which clocks with an offset such as +0530 show t.
convert_timezone({offset}, 'UTC', {t})
