-- time_part(part, t): the year, quarter, month, week (ISO), day, doy, hour, minute or whole second of a clock reading.
cast(date_part({part}, {t}) as {type})

-- time_month_start(year, month): midnight on the first of the month.
cast(make_date({year}, {month}, 1) as {type})

-- time_month_end(t): the date of the month's last day.
last_day({t})

-- time_lower(text): in lower case, without spaces at either end.
lower(trim({text}))

-- time_pad_left(text, width, fill): filled or cut to the width.
lpad({text}, {width}, {fill})

-- time_pad_right(text, width, fill): filled or cut to the width.
rpad({text}, {width}, {fill})

-- time_round(x): the nearest whole number to a finite float.
cast(round({x}) as {type})

-- time_unread(text, time): the text, where no time was read from it.
case when {time} is null and {text} is not null then {text} end

-- time_signed_digits(text): a few digits, perhaps after a sign; null for other text.
try_cast({text} as {type})

-- time_iso_offset(text): the offset in microseconds of ISO text that ends like "Z", "UTC" or "-05:30".
case when right({text}, 1) > '9' then 0
  else try_cast(left(right({text}, 6), 3) as {type}) * 3600000000 + try_cast(left(right({text}, 6), 1) || right({text}, 2) as {type}) * 60000000 end

-- time_offset(n) [loose]: an offset from UTC, written as hours times 100 plus minutes, in microseconds.
{n} * 36000000 + {n} % 100 * 24000000

-- time_like(text, mask) [loose]: whether the text fits a constant mask, in which _ stands for any character.
{text} like {mask}
