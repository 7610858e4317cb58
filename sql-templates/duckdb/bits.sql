-- bits_of(last, n): a string of bits numbered from 0 to the constant `last`, in which each n is set.
bitstring_agg({n}, 0, {last})

-- bits_length(bits): how many it has.
bit_length({bits})

-- bits_have(bits, n) [loose]: whether that bit is set.
get_bit({bits}, cast({n} as integer)) = 1
