-- reshape_json_items(text): the items of a JSON array, each as JSON text.
transform(cast(parse_json({text}) as array<variant>), pt_x -> coalesce(to_json(pt_x), 'null'))

-- reshape_json_string(text): a JSON string without its quotes and escapes.
get_json_object({text}, '$')
