import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { importTags } from '../../../core/planning/tags/import-tags.js';
import { readList } from '../../../core/planning/tags/read-list.js';
import { openTagIndex } from '../../../core/planning/tags/tag-index.js';
import { DANBOORU_LIST, randomFrom, withTypo } from '../../core/planning/tags/samples.js';
import { scratchFolder } from '../../rig/scratch.js';
import { sharedData } from '../../rig/shared-data.js';
import { atLeast, quantile, under } from '../report.js';

const LARGE = 300_000;
const MOST_USED = 5000;
const ROUNDS = 3;
const QUERIES_PER_ROUND = 500;
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';

/** The real list, and after it rare tags made of its own words. */
function grown(bytes, list, pick) {
  const names = new Set(list.map(({ name }) => name));
  const words = list.flatMap(({ name }) => name.match(/[a-z]{2,}/g) ?? []);
  const rows = [];
  while (names.size < LARGE) {
    const name = Array.from({ length: pick([2, 2, 3]) }, () => pick(words)).join('_');
    if (!names.has(name)) rows.push(`${name},${pick('01134')},${pick([10, 14, 19, 24])},`);
    names.add(name);
  }
  return `${bytes}\n${rows.join('\n')}`;
}

function timed(run) {
  const start = performance.now();
  run();
  return performance.now() - start;
}

function* measure(size, file, list, pick) {
  const settings = { TROUPE_HOME: scratchFolder(), TROUPE_ALLOW_ADULT: true };
  const rounds = (run) => Array.from({ length: ROUNDS }, run);
  const imports = rounds(() => timed(() => importTags(settings, [file])) / 1000);
  yield { measure: `Tag import, ${size}`, samples: imports, unit: 's', target: under(5) };

  const index = openTagIndex(settings);
  const top = list.slice(0, MOST_USED).map(({ name }) => name);
  const p99 = (measure, limit, make, ask) => ({
    measure: `${measure}, p99, ${size}`,
    samples: rounds(() =>
      quantile(
        Array.from({ length: QUERIES_PER_ROUND }, make).map((text) => timed(() => ask(text))),
        0.99,
      ),
    ),
    unit: 'ms',
    target: under(limit),
  });
  const start = () => pick(pick([top, top, [pick(list).name]])).slice(0, pick([2, 3, 4, 6, 9, 30]));
  for (const [verb, ask] of [
    ['search', (query) => index.search({ query })],
    ['suggest', (partial) => index.suggest({ partial })],
  ]) {
    yield p99(`Tag ${verb}, one letter`, 5, () => pick(LETTERS), ask);
    yield p99(`Tag ${verb}, start of a name`, 5, () => start().replaceAll('_', ' '), ask);
    yield p99(`Tag ${verb}, one typo`, 20, () => withTypo(pick(top), pick), ask);
    const right = top.filter((name) => ask(withTypo(name, pick))[0]?.name === name);
    const samples = [(right.length / top.length) * 100];
    yield { measure: `Tag ${verb}, right tag first after a typo, ${size}`, samples, unit: '%', target: atLeast(90) };
  }
  yield p99(
    'Tag search, one letter in a category',
    5,
    () => pick(LETTERS),
    (query) => index.search({ query, category: 'meta' }),
  );
  index.close();
}

/** The content rules judge every answer. Adult tags are allowed, since a hidden tag could never come first. */
export async function* tags() {
  const file = sharedData(DANBOORU_LIST);
  if (!file) {
    console.error(`Skipped: the suite needs ../shared/data/${DANBOORU_LIST}.`);
    return;
  }
  const pick = randomFrom(1);
  const bytes = readFileSync(file);
  const { tags: list } = readList(file, bytes);
  yield* measure('150,661 tags', file, list, pick);
  yield* measure('300,000 tags', join(scratchFolder({ 'tags.csv': grown(bytes, list, pick) }), 'tags.csv'), list, pick);
}
