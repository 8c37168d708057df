/**
 * Capitals drawn as strokes, 6 wide and 10 high. SVG text needs an installed font, and a slim container has none.
 * It also means that no name is ever written into the SVG.
 */
const ROUND = 'M3 0Q6 0 6 3V7Q6 10 3 10Q0 10 0 7V3Q0 0 3 0';
const BOWL = 'M0 10V0H3.5Q6 0 6 2.8Q6 5.6 3.5 5.6H0';
const GLYPHS: Record<string, string> = {
  ' ': '',
  A: 'M0 10L3 0L6 10M1 7H5',
  B: 'M0 4.8H3Q5.5 4.8 5.5 2.4Q5.5 0 3 0H0V10H3.4Q6 10 6 7.4Q6 4.8 3 4.8',
  C: 'M6 2Q5.5 0 3 0Q0 0 0 3V7Q0 10 3 10Q5.5 10 6 8',
  D: 'M0 0H2.5Q6 0 6 3.5V6.5Q6 10 2.5 10H0Z',
  E: 'M6 0H0V10H6M0 5H5',
  F: 'M6 0H0V10M0 5H5',
  G: 'M6 2Q5.5 0 3 0Q0 0 0 3V7Q0 10 3 10Q6 10 6 7V5.5H3.5',
  H: 'M0 0V10M6 0V10M0 5H6',
  I: 'M1 0H5M3 0V10M1 10H5',
  J: 'M6 0V7Q6 10 3 10Q0 10 0 7.5',
  K: 'M0 0V10M6 0L0 6M2 4.2L6 10',
  L: 'M0 0V10H6',
  M: 'M0 10V0L3 6L6 0V10',
  N: 'M0 10V0L6 10V0',
  O: ROUND,
  P: BOWL,
  Q: `${ROUND}M3.5 7.5L6.3 11`,
  R: `${BOWL}M3 5.6L6 10`,
  S: 'M5.8 1.8Q5.2 0 3 0Q.2 0 .2 2.4Q.2 4.3 3 4.9Q6 5.5 6 7.5Q6 10 3 10Q.5 10 0 8',
  T: 'M0 0H6M3 0V10',
  U: 'M0 0V7Q0 10 3 10Q6 10 6 7V0',
  V: 'M0 0L3 10L6 0',
  W: 'M0 0L1 10L3 4L5 10L6 0',
  X: 'M0 0L6 10M6 0L0 10',
  Y: 'M0 0L3 5.5L6 0M3 5.5V10',
  Z: 'M0 0H6L0 10H6',
  0: 'M3 0Q5.6 0 5.6 5Q5.6 10 3 10Q.4 10 .4 5Q.4 0 3 0',
  1: 'M1 2L3.4 0V10M1 10H5.6',
  2: 'M.2 2.2Q.6 0 3 0Q5.8 0 5.8 2.6Q5.8 4.2 4 6L.2 10H6',
  3: 'M.3 1.6Q1 0 3 0Q5.6 0 5.6 2.3Q5.6 4.7 2.5 4.7Q6 4.7 6 7.3Q6 10 3 10Q.6 10 0 8.2',
  4: 'M4.6 10V0L0 7H6',
  5: 'M5.5 0H1L.5 4.6Q1.5 3.8 3 3.8Q6 3.8 6 6.9Q6 10 3 10Q.8 10 0 8.4',
  6: 'M5 0Q0 0 0 6.8Q0 10 3 10Q6 10 6 7Q6 4 3 4Q.6 4 0 6.5',
  7: 'M0 0H6L2 10',
  8: 'M3 4.6Q.4 4.6 .4 2.3Q.4 0 3 0Q5.6 0 5.6 2.3Q5.6 4.6 3 4.6Q0 4.6 0 7.3Q0 10 3 10Q6 10 6 7.3Q6 4.6 3 4.6',
  9: 'M1 10Q6 10 6 3.2Q6 0 3 0Q0 0 0 3Q0 6 3 6Q5.4 6 6 3.5',
  '.': 'M2.7 9.4H3.3V10H2.7Z',
  ',': 'M3.3 9.2L2.3 11.4',
  ':': 'M3 3V3.4M3 8.6V9',
  '·': 'M2.7 4.7H3.3V5.3H2.7Z',
  '…': 'M.3 9.7V10M3 9.7V10M5.7 9.7V10',
  '-': 'M1 5.5H5',
  '+': 'M.5 5.5H5.5M3 3V8',
  _: 'M0 11H6',
  '/': 'M5.5 0L.5 10',
  '(': 'M4.5 -.5Q0 5 4.5 10.5',
  ')': 'M1.5 -.5Q6 5 1.5 10.5',
  '[': 'M4.5 -.5H2V10.5H4.5',
  ']': 'M1.5 -.5H4V10.5H1.5',
  "'": 'M3 0V3',
  '!': 'M3 0V6.5M3 9.6V10',
};
const UNKNOWN = 'M1 3H5V8H1Z';
const HEIGHT = 10;
const WIDTH = 6;
const ADVANCE = 8.6;
/** A long text shrinks to this share of its size before it is cut. */
const SMALLEST = 0.5;

export interface TextBox {
  centreX: number;
  centreY: number;
  width: number;
  /** Of a capital, in pixels. */
  size: number;
}

/** An SVG group with one centred line. What is too long loses its middle, since versions differ at the end. */
export function letter(text: string, { centreX, centreY, width, size }: TextBox): string {
  const all = [...text.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase()];
  const half = Math.floor((width / ((SMALLEST * size * ADVANCE) / HEIGHT) - 1) / 2);
  const shown = all.length > 2 * half + 1 ? [...all.slice(0, half), '…', ...all.slice(-half)] : all;
  const scale = Math.min(size / HEIGHT, width / (shown.length * ADVANCE));
  const left = centreX - (scale * ((shown.length - 1) * ADVANCE + WIDTH)) / 2;
  const paths = shown.map(
    (sign, at) => `<path transform="translate(${at * ADVANCE})" d="${GLYPHS[sign] ?? UNKNOWN}"/>`,
  );
  const place = `translate(${left} ${centreY - (scale * HEIGHT) / 2}) scale(${scale})`;
  const pen = 'fill="none" stroke="white" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"';
  return `<g transform="${place}" ${pen}>${paths.join('')}</g>`;
}
