import { rmSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { openLibrary } from '../../../core/library/entries/library.js';
import { scratchFolder, writeFiles } from '../../rig/scratch.js';
import { atMost, median, under } from '../report.js';
import { sample, timed, withStage } from '../stage.js';

const SIZES = [1000, 10_000];
const TARGETS = {
  'First sync': 3000,
  'Unchanged rescan': 300,
  'One edited file live': 1000,
  'A list page': 10,
  'A page of search results': 10,
};
const CHARACTERS = '/api/v1/library/characters';
const log = { debug() {}, info() {}, warn: console.error, error: console.error };

function character(number, hair = 'auburn hair') {
  return {
    character_id: `c${number}`,
    character_name: `Character ${number}`,
    identity: { base_specs: 'adult, tall', hair, eyes: 'grey eyes' },
    defaults: { expression: 'smile', outfit: 'coat' },
    lora: { lora_name: `people/c${number}.safetensors`, lora_weight: 0.8 },
    tags: ['harbour', `crew ${number % 7}`],
  };
}

async function measureLibrary(files) {
  const folder = scratchFolder(files);
  let library = null;
  const first = await sample(3, async () => {
    await library?.close();
    return timed(async () => {
      library = await openLibrary({ folder, db: ':memory:', log });
    });
  });
  const rescans = await sample(7, () => timed(() => library.rescan()));
  await library.watch();
  const stalls = [];
  const live = await sample(9, async (number) => {
    await sleep(200);
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    const time = await timed(async () => {
      writeFiles(folder, { [`characters/c${number}.json`]: character(number, 'white hair') });
      while (library.current().find('character', `c${number}`).data.identity.hair !== 'white hair') await sleep(1);
    });
    delay.disable();
    stalls.push(delay.max / 1e6);
    return time;
  });
  await library.close();
  rmSync(folder, { recursive: true });
  return {
    'First sync': first,
    'Unchanged rescan': rescans,
    'One edited file live': live,
    'Longest stall during that edit': stalls,
  };
}

function measureApi(files) {
  return withStage({ library: files, discord: false }, async ({ troupe }) => {
    const time = (method, path, body = undefined) =>
      timed(async () => {
        const { status } = await troupe.request(method, CHARACTERS + path, body);
        if (status !== 200) throw new Error(`${method} ${path} answered ${status}.`);
      });
    const { next } = (await troupe.get(`${CHARACTERS}?limit=200`)).body;
    return {
      'A list page': await sample(100, () => time('GET', `?cursor=${next}`)),
      'A page of search results': await sample(100, (number) => time('GET', `?query=crew+${number % 7}`)),
      'A PUT': await sample(30, (number) => time('PUT', `/c${number}`, character(number, 'black hair'))),
    };
  });
}

/** All the entries are of one kind and have a reference, which is the worst case for an edit. */
export async function* library() {
  const results = [];
  for (const size of SIZES) {
    const entries = Array.from({ length: size }, (_, number) => [`characters/c${number}.json`, character(number)]);
    const files = { 'clothing/coat.json': {}, ...Object.fromEntries(entries) };
    results.push({ ...(await measureLibrary(files)), ...(await measureApi(files)) });
  }
  const [small, large] = results;
  for (const [name, samples] of Object.entries(large)) {
    yield { measure: `${name}, 1,000 entries`, samples: small[name], unit: 'ms' };
    yield { measure: `${name}, 10,000 entries`, samples, unit: 'ms', target: TARGETS[name] && under(TARGETS[name]) };
    yield {
      measure: `${name}, 10,000 against 1,000`,
      samples: [median(samples) / median(small[name])],
      unit: '×',
      target: atMost(10),
    };
  }
}
