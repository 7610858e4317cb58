-- divide(a, b) [multiplicative]: a float, also for integers; infinite or NaN when b is zero.
{a} / {b}

-- int_floor_divide(a, b) [loose]: rounds down, as Python does; SQL's division rounds towards zero. Null when b is zero.
{a} // {b} - cast({a} % {b} <> 0 and ({a} < 0) <> ({b} < 0) as {type})

-- int_quotient(a, b) [loose]: rounds towards zero. Null when b is zero.
{a} // {b}

-- floor_mod(a, b): the remainder takes the divisor's sign, as in Python.
case when {a} % {b} <> 0 and ({a} < 0) <> ({b} < 0) then {a} % {b} + {b} else {a} % {b} end

-- float_floor_divide(a, b): Python derives it from the remainder, so 1 // 0.1 is 9.
case
  when {b} = 0 then {a} / {b}
  else round(({a} - {a} % {b}) / {b}) - cast({a} % {b} <> 0 and ({a} < 0) <> ({b} < 0) as {type})
end

-- power(a, b): a float.
pow({a}, {b})

-- int_power(a, b): exact, as a product of two halves that a double holds exactly; overflow is an error.
case
  when abs(pow({a}, {b})) < 9007199254740992 or {b} = 1 then cast(if({b} = 1, {a}, cast(pow({a}, {b}) as {type})) as {type})
  else cast(cast(pow({a}, {b} // 2) as {type}) * cast(pow({a}, {b} - {b} // 2) as {type}) as {type})
end

-- float_mod(a, b): the remainder takes the divisor's sign, also when it is zero; NaN when b is zero.
case when {a} % {b} = 0 then abs({a} % {b}) * sign({b}) when ({a} < 0) <> ({b} < 0) then {a} % {b} + {b} else {a} % {b} end

-- truncate_finite(x): towards zero, where a plain cast would round; null for an infinity.
case when isfinite({x}) then cast(trunc({x}) as {type}) end

-- repeat_text(text, count): empty for a count below 1.
repeat({text}, greatest({count}, 0 * {count}))

-- bit_and(a, b) [loose]: on integers.
{a} & {b}

-- bit_or(a, b) [loose]: on integers.
{a} | {b}

-- bit_xor(a, b): on integers.
xor({a}, {b})
