-- list_map(list, item, body): the list of the body's value for each item.
transform({list}, {item} -> {body})

-- struct_field(x, position, name): one field.
{x}[{name}]

-- struct_of(...fields): a struct of the arguments, in order.
cast(struct({...fields}) as {type})

-- spark_named_struct(...members): names and values in turn. Unlike a cast struct, Spark can take it apart as it plans.
named_struct({...members})
