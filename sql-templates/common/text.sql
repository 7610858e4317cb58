-- text_length(x): in code points.
length({x})

-- text_non_empty(x): null for an empty text.
nullif({x}, '')

-- text_lower(x): small letters, one code point for one.
lower({x})

-- text_upper(x): capitals, one code point for one.
upper({x})

-- text_contains(x, part): plain text, not a pattern.
contains({x}, {part})

-- text_position(x, part): counted from 1; 0 if absent.
instr({x}, {part})

-- text_replace(x, part, by): every occurrence of a text that is not empty.
replace({x}, {part}, {by})

-- text_part(x, first, count): counted from 1.
substring({x}, {first}, {count})

-- text_rest(x, first): counted from 1.
substring({x}, {first})

-- regex_first(x, pattern, group): empty if there is no match, or the group took no part.
regexp_extract({x}, {pattern}, {group})

-- regex_all(x, pattern, group): an item for each match, null where the group took no part.
regexp_extract_all({x}, {pattern}, {group})
