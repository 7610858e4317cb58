-- text_starts_with(x, part): plain text, not a pattern. Unlike starts_with, this has a quick path and reaches a file's statistics.
prefix({x}, {part})

-- text_ends_with(x, part): plain text, not a pattern.
suffix({x}, {part})

-- text_trim_both(x, characters): without any of the code points at either end.
trim({x}, {characters})

-- text_trim_left(x, characters): the same at the start.
ltrim({x}, {characters})

-- text_trim_right(x, characters): the same at the end.
rtrim({x}, {characters})

-- text_compose(x): Unicode's normal form NFC.
nfc_normalize({x})

-- text_split(x, separator): at plain text; an empty separator gives the code points.
string_split({x}, {separator})

-- text_join(texts, separator): skips missing items; empty for an empty list.
array_to_string({texts}, {separator})

-- regex_test(x, pattern): whether it matches anywhere. In patterns only \n ends a line, and (?i) knows every script.
regexp_matches({x}, {pattern})

-- text_has_shape(x, glob, pattern) [loose]: a glob takes two thirds of a pattern's time.
{x} glob {glob}

-- regex_replace(x, pattern, by): every match, except an empty one right after another. `by` has \0 to \9 and \\.
regexp_replace({x}, {pattern}, {by}, 'g')

-- regex_replace_first(x, pattern, by): the first match only.
regexp_replace({x}, {pattern}, {by})

-- text_list_part(list, first, count): counted from 1.
list_slice({list}, {first}, {first} + {count} - 1)

-- text_list_item_from_end(list, place): 1 is the last; null before the start.
list_extract({list}, -{place})

-- text_list_every(list, step): the first item and every step-th after it.
list_filter({list}, lambda pt_x, pt_i: (pt_i - 1) % {step} = 0)

-- text_list_reverse(list): back to front.
list_reverse({list})

-- text_list_count(list): the items that are present.
list_count({list})

-- text_split_each(texts, separator): a list of lists.
list_transform({texts}, lambda pt_x: string_split(pt_x, {separator}))

-- text_unmark_each(texts, mark): without the mark; null where it stands alone.
list_transform({texts}, lambda pt_x: replace(nullif(pt_x, {mark}), {mark}, ''))

-- text_capitalize_each(texts): a capital, then small letters.
list_transform({texts}, lambda pt_x: upper(substring(pt_x, 1, 1)) || lower(substring(pt_x, 2)))

-- text_swap_case_each(texts): each is in one case, or is a letter such as Dž that is in neither and stays.
list_transform({texts}, lambda pt_x:
  case when pt_x = lower(pt_x) then upper(pt_x) when regexp_matches(pt_x, '\p{Lt}') then pt_x else lower(pt_x) end)

-- text_look_up_each(characters, keys, values): a character found in the text `keys` becomes the value at its position.
list_transform({characters}, lambda pt_x: coalesce(list_extract({values}, instr({keys}, pt_x)), pt_x))
