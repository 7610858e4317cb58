-- add(a, b): the sum.
{a} + {b}

-- subtract(a, b): the difference.
{a} - {b}

-- multiply(a, b): the product.
{a} * {b}

-- negate(x): the opposite.
-{x}

-- abs(x): the magnitude.
abs({x})
