-- add(a, b) [additive]: the sum.
{a} + {b}

-- subtract(a, b) [additive]: the difference.
{a} - {b}

-- multiply(a, b) [multiplicative]: the product.
{a} * {b}

-- negate(x) [loose]: the opposite.
-{x}

-- abs(x): the magnitude.
abs({x})
