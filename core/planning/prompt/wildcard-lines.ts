import type { Catalogue } from '../../library/entries/catalogue.js';
import { splitWeight, withoutRemarks } from '../../library/entries/template.js';
export interface Line {
  text: string;
  weight: number;
  /** The wildcard that it is in. */
  from: string;
}

/** The lines of one or more wildcards, to draw from. */
export interface Lines {
  count: number;
  /** For a fraction from 0 up to 1. */
  at(fraction: number): Line;
  all(): Line[];
}

/** By a wildcard's own array, which stays the same until its file changes. */
const knownTotals = new WeakMap<readonly string[], number[]>();

export function linesOf(names: readonly string[], catalogue: Catalogue): Lines {
  const files = names.map((from) => {
    const written = catalogue.wildcard(from) ?? [];
    const totals = knownTotals.get(written) ?? runningTotals(written.map(splitWeight));
    knownTotals.set(written, totals);
    return { from, written, totals, weight: totals.at(-1) ?? 0 };
  });
  const ofFiles = runningTotals(files);
  return {
    count: files.reduce((sum, { written }) => sum + written.length, 0),
    all: () => files.flatMap(({ from, written }) => written.map((line) => lineOf(line, from))),
    at(fraction): Line {
      const place = placeAt(ofFiles, fraction);
      const { from = '', written = [], totals = [], weight = 0 } = files[place] ?? {};
      const within =
        files.length > 1 ? (fraction * (ofFiles.at(-1) ?? 0) - (ofFiles[place - 1] ?? 0)) / weight : fraction;
      return lineOf(written[placeAt(totals, within)] ?? '', from);
    },
  };
}

export function runningTotals(items: readonly { weight: number }[]): number[] {
  const totals: number[] = [];
  for (const { weight } of items) totals.push((totals.at(-1) ?? 0) + weight);
  return totals;
}

/** The item that a fraction from 0 up to 1 falls on. */
export function placeAt(totals: readonly number[], fraction: number): number {
  const point = fraction * (totals.at(-1) ?? 0);
  let [low, high] = [0, Math.max(totals.length - 1, 0)];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((totals[middle] ?? 0) > point) high = middle;
    else low = middle + 1;
  }
  return low;
}

function lineOf(written: string, from: string): Line {
  const { weight, rest } = splitWeight(written);
  return { text: withoutRemarks(rest).trim(), weight, from };
}
