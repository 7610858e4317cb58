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

-- time_text_end(text, count): the last characters.
right({text}, {count})
