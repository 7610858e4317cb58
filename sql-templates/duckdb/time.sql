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

-- time_parse(text, format): by C's directives %Y %y %m %b %B %d %H %I %p %M %S and %f; null if there is no such time.
try_strptime({text}, {format})

-- time_parse_fields(text): the fields that plan/date-grammar.ts leaves; null if there is no such time.
try_strptime({text}, ['Y%Y,M%m,D%d,H%H,I%M,S%S,F%f,Pm', 'Y%Y,M%b,D%d,H%H,I%M,S%S,F%f,Pm', 'Y%Y,M%m,D%d,H%I,I%M,S%S,F%f,P%p',
  'Y%Y,M%b,D%d,H%I,I%M,S%S,F%f,P%p', 'Y%Y,M%B,D%d,H%H,I%M,S%S,F%f,Pm', 'Y%Y,M%B,D%d,H%I,I%M,S%S,F%f,P%p'])

-- time_parse_iso(text, mask): the clock reading of ISO text that fits a mask with _ for digits.
-- The cast alone would take the hour 24 and any offset, and drop an offset that stands where the mask has digits of a fraction.
case when {text} like {mask} and {text} not like '___________24%' and case
    when strlen({text}) < 21 or not suffix({mask}, '_') then not suffix({text}, ':')
    when suffix({mask}, ':__') then right({text}, 5) glob '[01][0-9]:[0-5][0-9]'
    else try_cast(substr({text}, 20) as double) is not null end
  then try_cast({text} as {type}) end

-- time_shortcut(x): a quicker way to a value that a later reader would also give. An engine may give null instead.
{x}

-- time_groups(text, pattern, names): the capture groups under these names, for time_group; empty where they took no part.
regexp_extract({text}, {pattern}, {names})

-- time_group(groups, name): one of them.
{groups}[{name}]

-- time_floor_divide(n, step) [loose]: rounds down, for a positive step.
{n} // {step} - cast({n} % {step} < 0 as {type})

-- time_floor_mod(n, step) [loose]: never negative, for a positive step.
{n} % {step} + cast({n} % {step} < 0 as {type}) * {step}
