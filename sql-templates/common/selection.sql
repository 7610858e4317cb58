-- selection_remainder(a, b) [loose]: for operands that are never negative.
{a} % {b}

-- selection_object_number(x): the number, time or boolean that a mixed value holds behind its tag; null for any other.
case when substr({x}, 1, 1) in ('i', 'f', 't', 'd') then try_cast(substr({x}, 2) as double) when {x} = 'btrue' then 1 when {x} = 'bfalse' then 0 end
