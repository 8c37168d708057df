const BIG_INTEGER_MARK = '\u0000integer:';

/** JSON as Python writes it: ASCII only, and 64-bit integers as bare numbers that JSON.parse would round. */
export function pythonJson(value) {
  return JSON.stringify(value, (_key, item) => (typeof item === 'bigint' ? `${BIG_INTEGER_MARK}${item}` : item))
    .replace(/"\\u0000integer:(-?\d+)"/g, '$1')
    .replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
