import { cpus, loadavg, totalmem, type } from 'node:os';

/**
 * A suite yields rows: `{measure, samples, unit, target}`. Leave `target` out for a baseline. The median is what is
 * judged, unless the row has `judged: 'worst'`.
 */
export const atMost = (limit) => ({ words: 'at most', limit, holds: (value) => value <= limit });
export const under = (limit) => ({ words: 'under', limit, holds: (value) => value < limit });
export const atLeast = (limit) => ({ words: 'at least', limit, holds: (value) => value >= limit });

export const HEADER = '| Measure | Median | Spread | Samples | Target | Result |\n|---|---|---|---|---|---|';

/** Interpolates between the two nearest samples. */
export function quantile(samples, share) {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return below + (above - below) * (at % 1);
}

export const median = (samples) => quantile(samples, 0.5);

export function isMet({ samples, target, judged }) {
  if (!target) return true;
  return samples.length > 0 && (judged === 'worst' ? samples : [median(samples)]).every(target.holds);
}

export function markdownRow(row) {
  const { measure, samples, unit = '', target, judged } = row;
  const figure = (value) =>
    value.toLocaleString('en', Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
  const withUnit = (value) => `${figure(value)}${/^\w/.test(unit) ? ' ' : ''}${unit}`;
  const cells = [
    measure,
    withUnit(median(samples)),
    samples.length > 1 ? `${figure(quantile(samples, 0))} to ${figure(quantile(samples, 1))}` : '',
    samples.length,
    target ? `${judged === 'worst' ? 'all ' : ''}${target.words} ${withUnit(target.limit)}` : '',
    target ? (isMet(row) ? 'met' : 'missed') : '',
  ];
  return `| ${cells.join(' | ')} |`;
}

export function machine() {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
  const load = `load average ${loadavg()[0].toFixed(1)} at the start`;
  return `${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${memory}, ${type()}, Node ${process.versions.node}, ${load}`;
}
