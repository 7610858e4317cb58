-- spark_or_overflow(exact, present): an error where operands that are present gave null, with ANSI mode or without.
coalesce({exact}, if({present}, raise_error('pintail[OUT_OF_RANGE:A value overflows its dtype. Cast to a wider one first.]pintail'), null))

-- spark_try_add(a, b): null on overflow.
try_add({a}, {b})

-- spark_try_subtract(a, b): null on overflow.
try_subtract({a}, {b})

-- spark_try_multiply(a, b): null on overflow.
try_multiply({a}, {b})

-- spark_divide(a, b) [multiplicative]: for a divisor that is never zero.
{a} / {b}

-- divide(a, b): infinite or NaN when b is zero, where Spark has an error or null. The power keeps a zero's sign.
case when {b} = 0 then {a} * pow({b}, -1) else {a} / {b} end

-- int_floor_divide(a, b): rounds down, as Python does. Null when b is zero.
case when {b} <> 0 then {a} div {b} - if({a} % {b} <> 0 and ({a} < 0) <> ({b} < 0), 1, 0) end

-- int_quotient(a, b): rounds towards zero. Null when b is zero.
case when {b} <> 0 then {a} div {b} end

-- spark_unsigned_quotient(a, b): for decimals that are never negative; div stops at 63 bits.
case when {b} <> 0 then ({a} - {a} % {b}) / {b} end

-- floor_mod(a, b): the remainder takes the divisor's sign, as in Python. Null when b is zero.
case when try_mod({a}, {b}) <> 0 and ({a} < 0) <> ({b} < 0) then {a} % {b} + {b} else try_mod({a}, {b}) end

-- spark_positive_mod(a, b): the same for a positive divisor.
pmod({a}, {b})

-- float_floor_divide(a, b): Python derives it from the remainder, so 1 // 0.1 is 9.
case
  when {b} = 0 then {a} * pow({b}, -1)
  else rint(({a} - {a} % {b}) / {b}) - if({a} % {b} <> 0 and ({a} < 0) <> ({b} < 0), 1, 0)
end

-- float_mod(a, b): the remainder takes the divisor's sign, also when it is zero; null when b is zero.
case
  when {b} = 0 then null
  when {a} % {b} = 0 then abs({a} % {b}) * cast(sign({b}) as {type})
  when ({a} < 0) <> ({b} < 0) then {a} % {b} + {b}
  else {a} % {b}
end

-- power(a, b): a float. In Java, 1 to an infinite power is NaN.
case when abs({a}) = 1 and abs({b}) = double('inf') then 1D else pow({a}, {b}) end

-- spark_finite_power(a, b): the same for a finite exponent.
pow({a}, {b})

-- int_power(a, b): exact, as a product of two halves that a double holds exactly; null if it has over 38 digits.
case
  when {b} = 1 then cast({a} as decimal(38, 0))
  else try_multiply(
    cast(try_cast(pow({a}, {b} div 2) as bigint) as decimal(19, 0)),
    cast(try_cast(pow({a}, {b} - {b} div 2) as bigint) as decimal(19, 0)))
end

-- truncate_finite(x): towards zero; null for an infinity. A cast alone would wrap without ANSI mode.
case
  when {x} >= -9223372036854775808D and {x} < 9223372036854775808D then cast({x} as {type})
  when abs({x}) < double('inf') then raise_error('pintail[OUT_OF_RANGE:A value overflows its dtype. Cast to a wider one first.]pintail')
end

-- repeat_text(text, count): empty for a count below 1.
repeat({text}, case when {count} < 0 then 0 when {count} > 2147483647 then 2147483647 else cast({count} as int) end)

-- bit_and(a, b) [loose]: on integers.
{a} & {b}

-- bit_or(a, b) [loose]: on integers.
{a} | {b}

-- bit_xor(a, b) [loose]: on integers.
{a} ^ {b}

-- spark_signed_bits(x): the int64 with the bits of a uint64.
cast(if({x} > 9223372036854775807, {x} - 18446744073709551616, {x}) as bigint)

-- spark_unsigned_bits(x): the inverse.
cast(if({x} < 0, {x} + 18446744073709551616, {x}) as {type})

-- spark_shift_point(x, exponent): a decimal times a power of ten, through text, since a product would be rounded.
try_cast(try_cast({x} as string) || 'e' || {exponent} as {type})
