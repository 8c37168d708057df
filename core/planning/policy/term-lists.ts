import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/common/package-path.js';

/** The lines of a file in `data/policy`, without comments and blank lines. */
export function readLines(name: string): string[] {
  return readFileSync(packagePath('data', 'policy', `${name}.txt`), 'utf8')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
}

export function readTerms(name: string): string[] {
  return readLines(name).flatMap((line) => line.split(',').map((term) => term.trim()));
}

const YEARS_UNDER_AGE =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen'.split(
    ' ',
  );

/** Every way of writing an age, filled in with every age under 18. */
export function readAges(): string[] {
  const digits = YEARS_UNDER_AGE.flatMap((_, age) => (age < 10 ? [`${age}`, `0${age}`] : `${age}`));
  let words = YEARS_UNDER_AGE;
  const ages: string[] = [];
  for (const line of readLines('ages')) {
    if (line.startsWith('numbers =')) words = line.split(' ').slice(2);
    else ages.push(...[...words, ...digits].flatMap((age) => line.replaceAll('{age}', age).split(', ')));
  }
  return ages;
}

/** Every way of telling a model to take off all of somebody's clothes, or a part of them. */
export function readUndressing(extent: 'all' | 'part'): string[] {
  const lines = readLines('undressing');
  const split = (text: string): string[] => text.split(',').map((term) => term.trim());
  const list = (name: string): string[] =>
    lines.flatMap((line) => (line.startsWith(`${name} =`) ? split(line.slice(name.length + 2)) : []));
  const worn = list(extent).flatMap((garment) => list('whose').map((whose) => `${whose} ${garment}`));
  const patterns = lines.filter((line) => line.includes('{worn}')).flatMap(split);
  return patterns.flatMap((pattern) => worn.map((what) => pattern.replace('{worn}', what)));
}
