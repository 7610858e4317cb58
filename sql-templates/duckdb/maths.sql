-- math_floor(x): a float stays a float.
floor({x})

-- math_ceil(x): a float stays a float.
ceil({x})

-- math_round_even(x): to a whole float; plain round would take a half away from zero.
case when abs({x} - trunc({x})) = 0.5 then 2 * round({x} / 2) else round({x}) end

-- math_atanh(x) [loose]: for x from -1 to 1. DuckDB's own gives +inf at -1.
sign({x}) * atanh(abs({x}))
