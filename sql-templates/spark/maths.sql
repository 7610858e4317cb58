-- math_floor(x): a float stays a float; Spark's own floor gives an integer.
cast(rint({x}) - if(rint({x}) > {x}, 1, 0) as {type})

-- math_ceil(x): a float stays a float.
cast(-(rint(-{x}) - if(rint({x}) < {x}, 1, 0)) as {type})

-- spark_floor_decimal(x): exact.
cast(floor({x}) as {type})

-- spark_ceil_decimal(x): exact.
cast(ceil({x}) as {type})

-- math_round_even(x): to a whole float.
rint({x})

-- math_log2(x): for a positive x. Spark divides two logarithms, which misses some powers of two.
case when pow(2, rint(log2({x}))) = {x} then rint(log2({x})) else log2({x}) end

-- math_atan2(y, x): the angle of a point. Spark drops the sign of a zero.
case when {y} = 0 then if({x} = 0, atan2(0, pow({x}, -1)), atan2(0, {x})) * sign(pow({y}, -1)) else atan2({y}, {x}) end

-- math_asinh(x) [loose]: Spark's own formula cancels near zero and below it, and overflows.
sign({x}) * case when abs({x}) > 1e8 then ln(abs({x})) + ln(2) else log1p(abs({x}) + {x} * {x} / (1 + hypot(1, {x}))) end

-- math_acosh(x): for x from 1. Spark's own formula overflows.
case when {x} > 1e8 then ln({x}) + ln(2) else log1p({x} - 1 + sqrt(({x} - 1) * ({x} + 1))) end
