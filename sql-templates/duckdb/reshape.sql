-- reshape_json_items(text): the items of a JSON array, each as JSON text.
cast(json_extract({text}, '$[*]') as varchar[])

-- reshape_json_string(text): a JSON string without its quotes and escapes.
json_extract_string({text}, '$')
