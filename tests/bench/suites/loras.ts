import { setTimeout as sleep } from 'node:timers/promises';
import { OPERATOR } from '../../../core/base/access/actor.js';
import { openDatabase } from '../../../core/base/db/database.js';
import { createCatalogue } from '../../../core/library/entries/catalogue.js';
import { createSuggestions } from '../../../core/members/autocomplete/suggestions.js';
import { Lookup } from '../../../core/models/index/lookup.js';
import { describeModel } from '../../../core/models/index/records.js';
import { openPools } from '../../../core/models/pools/pools.js';
import { loadContentRules } from '../../../core/planning/policy/content-rules.js';
import { createPlanner } from '../../../core/rendering/generation/planner.js';
import { quantile, under } from '../report.js';

const LORAS = 50_000;
const ROUNDS = 3;
const QUERIES_PER_ROUND = 200;
const FAMILIES = ['sdxl', 'sd1', 'flux'];

let state = 1;
function pick(list) {
  state = (state * 48_271) % 2_147_483_647;
  return list[state % list.length];
}
const word = () => Array.from({ length: pick([2, 3, 4]) }, () => pick('bdfghklmnprstvwz') + pick('aeiou')).join('');
const model = (type, name, family) =>
  describeModel({ id: name, type, name, servers: ['one'], header: { family, triggers: [word()] } });

/** Suggestions and plans against an index in memory. No LoRA fits `wan`, so the others are offered. */
export async function* loras() {
  const lookup = new Lookup();
  for (const family of [...FAMILIES, 'wan']) lookup.put(model('checkpoint', `${family}.safetensors`, family));
  for (let number = 0; number < LORAS; number++) {
    const family = pick(FAMILIES);
    lookup.put(model('lora', `${family}/${word()}_${word()}_${number}.safetensors`, family));
  }
  const models = { list: (type) => lookup.list(type), find: (type, name) => lookup.matches(type, name)[0] };
  const lists = { checkpoints: lookup.names('checkpoint'), loras: lookup.names('lora') };
  const db = await openDatabase(':memory:');
  const pools = await openPools({ db, models, audit: { record: async () => {} } });
  await pools.add(OPERATOR, { name: 'all', count: 3 });
  const catalogue = createCatalogue();
  const planner = createPlanner({
    ...{ pools, modelIndex: models, rules: loadContentRules(), settings: { TROUPE_ALLOW_ADULT: false } },
    catalogue: () => catalogue,
    models: () => lists,
  });
  const suggestions = createSuggestions(planner, db);
  await suggestions.prepare();

  async function row(measure, work) {
    const samples = [];
    while (samples.length < ROUNDS) {
      const times = [];
      while (times.length < QUERIES_PER_ROUND) {
        await sleep(1);
        const start = performance.now();
        await work();
        times.push(performance.now() - start);
      }
      samples.push(quantile(times, 0.99));
    }
    return { measure, samples, unit: 'ms', target: under(10) };
  }

  for (const checkpoint of ['sdxl', 'wan']) {
    for (const length of [0, 1, 5]) {
      const typed = () => pick(lists.loras).split('/')[1].slice(0, length);
      yield await row(`Autocomplete p99, 50,000 indexed LoRAs, ${checkpoint} checkpoint, ${length} typed`, () =>
        suggestions.models(OPERATOR, 'loras', typed(), 25, () => ({ checkpoint })),
      );
    }
  }
  yield await row('Plan p99, three LoRAs from a pool of 50,000', () =>
    planner.plan(OPERATOR, { lora: 'pool:all', checkpoint: 'sdxl' }),
  );
  await db.destroy();
}
