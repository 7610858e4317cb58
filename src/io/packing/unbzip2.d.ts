// The parts of unbzip2-stream that pintail uses. The package has no types for them.
declare module "unbzip2-stream/lib/bit_iterator.js" {
  export interface Bits {
    readonly bytesRead: number;
  }
  export default function bitIterator(nextBuffer: () => Buffer): Bits;
}

declare module "unbzip2-stream/lib/bzip2.js" {
  import type { Bits } from "unbzip2-stream/lib/bit_iterator.js";

  const bzip2: {
    /** Reads the start of a stream, and gives its block size in hundreds of thousands of bytes. */
    header(bits: Bits): number;
    /** Unpacks one block, and gives the stream's checksum so far, or null at its end. */
    decompress(bits: Bits, write: (byte: number) => void, scratch: Int32Array, size: number, checksum: number): number | null;
  };
  export default bzip2;
}
