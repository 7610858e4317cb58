-- selection_hash(x, seed): evenly spread and never negative; hashed twice, so that seeds give unrelated orders.
cast(hash(xor(hash({x}), hash({seed}))) >> 1 as bigint)
