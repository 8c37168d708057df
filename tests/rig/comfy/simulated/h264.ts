const BLOCK = 16;
const BASELINE_LEVEL_5_1 = [66, 0xc0, 51];

// Bits are kept as a text of zeros and ones.
const fixed = (value, length) => value.toString(2).padStart(length, '0');
const golomb = (value) => fixed(value + 1, 2 * (value + 1).toString(2).length - 1);
const aligned = (bits) => bits.padEnd(Math.ceil(bits.length / 8) * 8, '0');

/** No unit here holds two zero bytes in a row, so none needs the format's escapes. */
function unit(header, bits) {
  const bytes = aligned(`${bits}1`).match(/.{8}/g);
  return Buffer.from([header, ...bytes.map((byte) => Number.parseInt(byte, 2))]);
}

/** One H.264 frame of one colour, given as luma and two chromas from 16 to 235, with its parameter sets. */
export function flatFrame({ width, height }, [luma, blue, red]) {
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / BLOCK));
  const crop = [0, columns * BLOCK - width, 0, rows * BLOCK - height].map((pixels) => golomb(pixels >> 1)).join('');
  const profile = BASELINE_LEVEL_5_1.map((byte) => fixed(byte, 8)).join('');
  const oneReference = `${[0, 0, 2, 1].map(golomb).join('')}0`;
  const sequence = unit(0x67, `${profile}${oneReference}${golomb(columns - 1)}${golomb(rows - 1)}111${crop}0`);
  const picture = unit(0x68, '1100111000111000');

  // The first block holds raw samples. Each other one repeats its neighbours, and says "no change" in a code
  // that is longer beside the raw block.
  const sliceHeader = `${[0, 7, 0].map(golomb).join('')}00001001`;
  const samples = fixed(luma, 8).repeat(256) + fixed(blue, 8).repeat(64) + fixed(red, 8).repeat(64);
  let bits = aligned(sliceHeader + golomb(25)) + samples;
  for (let block = 1; block < columns * rows; block++) {
    bits += `${golomb(3)}11${block === 1 || block === columns ? '000011' : '1'}`;
  }
  return { sequence, picture, frame: unit(0x65, bits) };
}
