-- time_weekday(t): from 0 for Monday.
cast(isodow({t}) - 1 as {type})

-- time_truncate(unit, t): the start of the second, minute, hour or day, also before 1970.
date_trunc({unit}, {t})

-- time_to_nanos(t): a nanosecond datetime as its count since 1970.
epoch_ns({t})

-- time_from_nanos(n): the inverse.
make_timestamp_ns({n})

-- time_format(t, format): text by C's directives %Y %y %m %d %H %I %M %S %f %p %j %a %A %b %B and %%.
strftime({t}, {format})

-- time_parse(text, format): by C's directives %Y %m %b %B %d %H %M and %S; null if there is no such time.
try_strptime({text}, {format})

-- time_groups(text, pattern, names): the capture groups under these names, for time_group; empty where they took no part.
regexp_extract({text}, {pattern}, {names})

-- time_group(groups, name): one of them.
{groups}[{name}]

-- time_floor_divide(n, step): rounds down, for a positive step.
{n} // {step} - cast({n} % {step} < 0 as {type})

-- time_floor_mod(n, step): never negative, for a positive step.
({n} % {step} + {step}) % {step}
