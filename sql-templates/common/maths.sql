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

-- math_asin(x): for x from -1 to 1.
asin({x})

-- math_acos(x): for x from -1 to 1.
acos({x})

-- math_atan(x): the inverse tangent.
atan({x})

-- math_atan2(y, x): the angle of a point.
atan2({y}, {x})

-- math_sinh(x): the hyperbolic sine.
sinh({x})

-- math_cosh(x): the hyperbolic cosine.
cosh({x})

-- math_tanh(x): the hyperbolic tangent.
tanh({x})

-- math_asinh(x): the inverse hyperbolic sine.
asinh({x})

-- math_acosh(x): for x from 1.
acosh({x})

-- math_atanh(x): for x from -1 to 1.
atanh({x})
