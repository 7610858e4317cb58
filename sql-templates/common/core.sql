-- cast(x): SQL's own conversion.
cast({x} as {type})

-- try_cast(x): null where the conversion fails.
try_cast({x} as {type})

-- is_null(x) [predicate]: missing.
{x} is null

-- is_not_null(x) [predicate]: present.
{x} is not null

-- is_true(x): a comparison with a missing value is false in pandas.
coalesce({x}, false)

-- not(x) [predicate]: negation.
not {x}

-- and(a, b) [and]: both.
{a} and {b}

-- or(a, b) [or]: either.
{a} or {b}

-- eq(a, b) [comparison]: equal.
{a} = {b}

-- ne(a, b) [comparison]: not equal.
{a} <> {b}

-- lt(a, b) [comparison]: less.
{a} < {b}

-- le(a, b) [comparison]: at most.
{a} <= {b}

-- gt(a, b) [comparison]: greater.
{a} > {b}

-- ge(a, b) [comparison]: at least.
{a} >= {b}

-- not_distinct(a, b) [predicate]: a missing key matches a missing key in pandas.
{a} is not distinct from {b}

-- in(x, ...values) [predicate]: membership in a short list.
{x} in ({...values})

-- coalesce(...values): the first present value.
coalesce({...values})

-- greatest(...values): the largest, skipping nulls.
greatest({...values})

-- least(...values): the smallest, skipping nulls.
least({...values})

-- nan_to_null(x): there is one missing value.
nullif({x}, cast('nan' as {type}))

-- screen_nan(x): the same by a function, since an engine may settle a comparison from a file's bounds, which skip NaN.
case when isnan({x}) then null else {x} end

-- is_not_nan(x) [loose]: as a comparison with a constant, which a scan can apply.
{x} <> cast('nan' as float)

-- concat(a, b) [loose]: null if either is.
{a} || {b}

-- row_number(): from 1.
row_number()

-- lag(x, n): the value n rows earlier.
lag({x}, {n})

-- lead(x, n): the value n rows later.
lead({x}, {n})
