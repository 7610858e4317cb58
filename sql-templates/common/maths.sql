-- math_ln(x): for a positive x.
ln({x})

-- math_log2(x): for a positive x.
log2({x})

-- math_log10(x): for a positive x.
log10({x})

-- math_exp(x): infinite if too large.
exp({x})

-- math_sin(x): for a finite x.
sin({x})

-- math_cos(x): for a finite x.
cos({x})

-- math_tan(x): for a finite x.
tan({x})

-- math_sign(x): -1, 0 or 1.
cast(sign({x}) as {type})
