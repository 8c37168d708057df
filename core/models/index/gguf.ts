import { readTensors, type Tensor } from '../../planning/families/recognise.js';
import type { HeaderFacts } from './records.js';

/** Bytes of each type of value. Strings and arrays state their own length. */
const VALUE_BYTES = [1, 1, 2, 2, 4, 4, 4, 1, undefined, undefined, 8, 8, 8];
const [STRING, ARRAY] = [8, 9];
const MAX_DIMENSIONS = 8;
/** Weights and bytes in one block of each type of tensor, by its number in ggml. */
const BLOCKS: Record<number, [number, number]> = {
  0: [1, 4],
  1: [1, 2],
  2: [32, 18],
  3: [32, 20],
  6: [32, 22],
  7: [32, 24],
  8: [32, 34],
  10: [256, 84],
  11: [256, 110],
  12: [256, 144],
  13: [256, 176],
  14: [256, 210],
  30: [1, 2],
};

/** Reads the table at the start of a GGUF file. Throws a RangeError when it does not end within `head`. */
export function readGguf(head: Buffer): HeaderFacts & { leastSize: number } {
  let at = 8;
  const advance = (bytes: number): number => {
    at += bytes;
    if (at > head.length) throw new RangeError('The table goes on.');
    return at - bytes;
  };
  const u32 = (): number => head.readUInt32LE(advance(4));
  const u64 = (): number => Number(head.readBigUInt64LE(advance(8)));
  const text = (): string => head.toString('utf8', advance(u64()), at);
  const skip = (type: number, count: number): void => {
    if (type !== STRING) advance(count * (VALUE_BYTES[type] ?? Number.POSITIVE_INFINITY));
    else for (let left = count; left > 0; left--) advance(u64());
  };

  const [tensorCount, valueCount] = [u64(), u64()];
  for (let left = valueCount; left > 0; left--) {
    skip(STRING, 1);
    const type = u32();
    if (type === ARRAY) skip(u32(), u64());
    else skip(type, 1);
  }
  const tensors: Tensor[] = [];
  let end = 0;
  while (tensors.length < tensorCount) {
    const name = text();
    // GGUF lists the innermost dimension first.
    const shape = Array.from({ length: Math.min(u32(), MAX_DIMENSIONS) }, u64).reverse();
    const [weights, bytes] = BLOCKS[u32()] ?? [1, 0];
    end = Math.max(end, u64() + (shape.reduce((product, length) => product * length, 1) / weights) * bytes);
    tensors.push({ name, shape });
  }
  return { ...readTensors(tensors), leastSize: at + end };
}
