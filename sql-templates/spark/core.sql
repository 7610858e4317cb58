-- nan_to_null(x): there is one missing value.
nanvl({x}, null)

-- check(failed, message, value): stops the query in the first row that fails.
case when {failed} then raise_error({message}) else {value} end

-- spark_precomputed(x): the column that an earlier SELECT made.
{x}

-- positions(count): one row for each of 0 to count - 1. Unguarded, sequence would count down.
explode(case when {count} > 0 then sequence(0L, {count} - 1) end)

-- list(...items): a list of the arguments.
array({...items})

-- list_item(list, position): counted from 0; null past the end.
get({list}, try_cast({position} as int))

-- list_position(list, item) [loose]: counted from 0; null if the item is null or absent.
nullif(array_position({list}, {item}), 0) - 1

-- list_length(list): the number of items.
cast(array_size({list}) as {type})

-- float_text(x): as Python prints it. Java writes 1.0E7, and sometimes more digits than are needed.
case
  when {x} = 0 or abs({x}) >= 1e-3 and abs({x}) < 1e7 then cast({x} as string)
  when abs({x}) >= 1e-4 and abs({x}) < 1e16 then regexp_replace(cast(cast({x} as decimal(38, 20)) as string), r'(\.\d+?)0*$', '$1')
  when abs({x}) = double('inf') then if({x} < 0, '-inf', 'inf')
  when {x} is not null then regexp_replace(
    get(filter(transform(array('%.0e', '%.14e', '%.15e', '%.16e'), pt_x -> format_string(pt_x, {x})), pt_x -> double(pt_x) = {x}), 0),
    r'\.?0*e', 'e')
end

-- spark_float_digits(x): the float64 with the fewest digits that read back as this float32.
case when {x} is not null then get(
  filter(transform(array('%.0e', '%.5e', '%.6e', '%.7e', '%.8e'), pt_x -> double(format_string(pt_x, {x}))), pt_x -> float(pt_x) = {x}),
  0) end

-- to_json(x): a list or a struct as JSON text.
to_json({x}, map('ignoreNullFields', 'false', 'timestampNTZFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS'))

-- spark_unbracket(text): without its first and last characters.
substring({text}, 2, length({text}) - 2)

-- decode(codes): Spark keeps no dictionary-encoded columns.
{codes}

-- estimate_distinct(x): roughly how many different values there are.
approx_count_distinct({x})

-- has_nul(text): holds a NUL character.
contains({text}, chr(0))

-- spark_fence(x): x itself. It counts as not deterministic, so Spark pushes no filter through its SELECT.
if(spark_partition_id() >= 0, {x}, null)

-- spark_never() [loose]: false, in a form that Spark cannot fold.
spark_partition_id() < 0
