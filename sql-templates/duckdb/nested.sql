-- list_map(list, item, body): the list of the body's value for each item.
list_transform({list}, lambda {item}: {body})

-- struct_field(x, position, name): by position from 1, since a field may be held under another name.
struct_extract_at({x}, {position})

-- struct_of(...fields): a struct of the arguments, in order.
cast(row({...fields}) as {type})
