-- cast_trunc(x): towards zero, in the same type; a cast to integer would round.
trunc({x})

-- cast_trim(text): without the white space around it.
trim({text}, e' \t\n\r\f')

-- cast_matches(text, pattern): the whole text fits the regular expression.
regexp_full_match({text}, {pattern})

-- cast_encode(text): its UTF-8 bytes.
encode({text})

-- cast_decode(bytes): null if they are not UTF-8.
try(decode({bytes}))

-- object_tag(x): the letter that says what kind of value an object holds.
left({x}, 1)

-- object_body(x): the text after that letter.
substr({x}, 2)

-- category_list_sorted(list): ascending, to compare two lists as sets.
list_sort({list})
