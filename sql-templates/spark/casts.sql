-- cast_trunc(x): towards zero, in the same type.
case when abs({x}) < 1e16 then cast({x} - {x} % 1 as {type}) else {x} end

-- spark_whole_decimal(x): the same for a decimal.
cast({x} - {x} % 1 as {type})

-- spark_round_decimal(x): to a whole number, a half away from zero.
round({x})

-- cast_trim(text): without the white space around it.
btrim({text}, ' \t\n\r\u000c')

-- cast_matches(text, pattern): the whole text fits the regular expression, which the passes anchor.
regexp_like({text}, {pattern})

-- cast_encode(text): its UTF-8 bytes.
cast({text} as binary)

-- cast_decode(bytes): null if they are not UTF-8.
try_validate_utf8(cast({bytes} as string))

-- object_tag(x): the letter that says what kind of value an object holds.
left({x}, 1)

-- object_body(x): the text after that letter.
substr({x}, 2)

-- category_list_sorted(list): ascending, to compare two lists as sets.
sort_array({list})

-- spark_read_integer(text): also from 1.0, 1e3 and 1_000, which Spark's own cast refuses; null if it is none.
coalesce(try_cast({text} as {type}),
  if(regexp_like({text}, r'^\s*[+-]?\d[\d_.eE+]*\s*$'), try_cast(try_cast(replace({text}, '_', '') as decimal(38, 0)) as {type}), null))
