-- file_among(x, values): membership in a list, which unlike a long IN never becomes a join.
list_contains({values}, {x})

-- file_marker_bit(x, markers): 2 to the power of the text's place among the markers, from 1; none is longer than 8 bytes.
case when strlen({x}) <= 8 then cast(1 as bigint) << list_position({markers}, {x}) end

-- file_bit_or(x): every bit that is set in some row.
bit_or({x})

-- file_format_time(t, format): by strftime's directives.
strftime({t}, {format})

-- file_format_float(x, format): by printf's directives.
printf({format}, {x})

-- file_json_structure(json): the keys and types of all the rows' values, merged, as JSON.
json_group_structure({json})

-- file_json_keys(json): an object's keys, as often as they are written.
json_keys({json})

-- file_repeats(list) [loose]: whether some item occurs twice.
len({list}) > list_unique({list})

-- file_json_text(json): a string's own text, or any other value as JSON.
json_extract_string({json}, '$')

-- file_json_type(json): the kind of a value, such as VARCHAR or UBIGINT.
json_type({json})

-- file_base64(x): bytes as text.
to_base64({x})

-- file_bytes(x): the length in bytes.
strlen({x})
