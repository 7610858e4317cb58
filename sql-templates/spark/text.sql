-- text_length(x): in code points.
cast(length({x}) as {type})

-- text_lower(x): one code point for one. Spark alone would lengthen İ, and write a final sigma.
lower(replace(replace({x}, 'İ', 'i'), 'Σ', 'σ'))

-- text_upper(x): one code point for one. Spark alone would write ß as SS.
case when length(upper({x})) = length({x}) then upper({x}) else array_join(transform(split({x}, ''), pt_x ->
  if(length(upper(pt_x)) = 1, upper(pt_x), translate(pt_x, 'ßᾀᾁᾂᾃᾄᾅᾆᾇᾐᾑᾒᾓᾔᾕᾖᾗᾠᾡᾢᾣᾤᾥᾦᾧᾳῃῳ', 'ẞᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ'))), '') end

-- text_position(x, part): counted from 1; 0 if absent.
cast(instr({x}, {part}) as {type})

-- text_starts_with(x, part): plain text, not a pattern.
startswith({x}, {part})

-- text_ends_with(x, part): plain text, not a pattern.
endswith({x}, {part})

-- text_trim_both(x, characters): without any of the code points at either end.
btrim({x}, {characters})

-- text_trim_left(x, characters): the same at the start.
trim(leading {characters} from {x})

-- text_trim_right(x, characters): the same at the end.
trim(trailing {characters} from {x})

-- text_split(x, separator): the passes turn the separator into a pattern; an empty one gives the code points.
split({x}, {separator})

-- text_join(texts, separator): skips missing items; empty for an empty list.
array_join({texts}, {separator})

-- regex_test(x, pattern): whether it matches anywhere. The passes turn each pattern and replacement into Java's syntax.
regexp_like({x}, {pattern})

-- regex_replace(x, pattern, by): every match.
regexp_replace({x}, {pattern}, {by})

-- regex_replace_first(x, pattern, by): the passes make a pattern that matches only once.
regexp_replace({x}, {pattern}, {by})

-- text_list_part(list, first, count): counted from 1.
slice({list}, {first}, {count})

-- text_list_item_from_end(list, place): 1 is the last; null before the start.
try_element_at({list}, -{place})

-- text_list_every(list, step): the first item and every step-th after it.
filter({list}, (pt_x, pt_i) -> pt_i % {step} = 0)

-- text_list_reverse(list): back to front.
reverse({list})

-- text_list_count(list): the items that are present.
cast(array_size(array_compact({list})) as {type})

-- text_split_each(texts, separator): a list of lists.
transform({texts}, pt_x -> split(pt_x, {separator}))

-- text_unmark_each(texts, mark): without the mark; null where it stands alone.
transform({texts}, pt_x -> if(pt_x = {mark}, null, replace(pt_x, {mark}, '')))

-- text_capitalize_each(texts): a capital, then small letters.
transform({texts}, pt_x ->
  if(length(upper(left(pt_x, 1))) = 1, upper(left(pt_x, 1)), translate(left(pt_x, 1), 'ßᾀᾁᾂᾃᾄᾅᾆᾇᾐᾑᾒᾓᾔᾕᾖᾗᾠᾡᾢᾣᾤᾥᾦᾧᾳῃῳ', 'ẞᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ'))
  || lower(replace(replace(substring(pt_x, 2), 'İ', 'i'), 'Σ', 'σ')))

-- text_swap_case_each(texts): letter by letter. One such as Dž is in neither case and stays.
transform({texts}, pt_x -> array_join(transform(split(pt_x, ''), pt_y -> case
  when pt_y = lower(pt_y) then if(length(upper(pt_y)) = 1, upper(pt_y), translate(pt_y, 'ßᾀᾁᾂᾃᾄᾅᾆᾇᾐᾑᾒᾓᾔᾕᾖᾗᾠᾡᾢᾣᾤᾥᾦᾧᾳῃῳ', 'ẞᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ'))
  when regexp_like(pt_y, r'\p{Lt}') then pt_y
  else lower(replace(replace(pt_y, 'İ', 'i'), 'Σ', 'σ'))
end), ''))

-- text_look_up_each(characters, keys, values): a character found in the text `keys` becomes the value at its position.
transform({characters}, pt_x -> if(pt_x = '', pt_x, coalesce(get({values}, instr({keys}, pt_x) - 1), pt_x)))

-- text_has_shape(x, glob, pattern) [loose]: the pattern lists only ASCII characters, so Java reads it as RE2 does.
{x} rlike {pattern}
