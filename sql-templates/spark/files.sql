-- file_among(x, values): membership in a list.
array_contains({values}, {x})

-- file_marker_bit(x, markers): 2 to the power of the text's place among the markers, from 1.
shiftleft(1L, cast(nullif(array_position({markers}, {x}), 0) as int))

-- file_bit_or(x): every bit that is set in some row.
bit_or({x})

-- file_format_float(x, format): the passes turn printf's directives into a Java number format.
replace(replace(replace(format_number({x}, {format}), 'E-', 'e-'), 'E', 'e+'), '∞', 'inf')

-- file_json_keys(json): an object's keys, as often as they are written.
json_object_keys({json})

-- file_repeats(list) [loose]: whether some item occurs twice.
array_size({list}) > array_size(array_distinct({list}))

-- file_json_text(json): a string's own text, or any other value as JSON.
get_json_object({json}, '$')

-- file_base64(x): bytes as text, on one line.
replace(base64({x}), '\r\n', '')

-- file_bytes(x): the length in bytes.
cast(octet_length({x}) as {type})
