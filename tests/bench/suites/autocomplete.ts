import { setTimeout as sleep } from 'node:timers/promises';
import { completeSelection } from '../../../commands/options/complete.js';
import { OPERATOR } from '../../../core/base/access/actor.js';
import { openDatabase } from '../../../core/base/db/database.js';
import { createCatalogue } from '../../../core/library/entries/catalogue.js';
import { createEntry } from '../../../core/library/entries/entry.js';
import { CharacterStore } from '../../../core/library/own/character-store.js';
import { createSuggestions } from '../../../core/members/autocomplete/suggestions.js';
import { loadContentRules } from '../../../core/planning/policy/content-rules.js';
import { createPlanner } from '../../../core/rendering/generation/planner.js';
import { quantile, under } from '../report.js';

const ENTRIES = 10_000;
const MEMBERS = 10_000;
const LORAS = 50_000;
const RECENT_JOBS = 30;
const ROUNDS = 5;
const QUERIES_PER_ROUND = 200;
const CHANGES = 30;
const MEMBER = { ...OPERATOR, place: { surface: 'discord', guildId: '1', channelId: '2', ageRestricted: false } };

let state = 1;
function pick(list) {
  state = (state * 48_271) % 2_147_483_647;
  return list[state % list.length];
}
const word = () => Array.from({ length: pick([2, 3, 4]) }, () => pick('bdfghklmnprstvwz') + pick('aeiou')).join('');

function character(number) {
  const identity = { base_specs: 'adult, tall', hair: `${word()} hair, low bun`, eyes: 'grey eyes' };
  return createEntry('character', `characters/c${number}.json`, { character_name: `${word()} ${word()}`, identity });
}
const lora = () =>
  `${pick(['xl', 'sd15', 'flux'])}/${pick(['people', 'styles'])}/${word()}_${word()}_v${pick('123')}.safetensors`;

/** From the two words of a name that exists to what a member types. */
const QUERIES = {
  'nothing typed': () => '',
  'one letter': ([first]) => first[0],
  'part of a name': ([first, second]) => `${first} ${second}`.slice(0, pick([2, 3, 5, 8, 12])),
  'a typo in each word': (words) => words.map((text) => `${text.slice(0, 2)}${pick('cjy')}${text.slice(3)}`).join(' '),
  'no match': () => `${word()}qq${word()} ${word()}`,
};

async function addHistory(db, planner, { entries, loras }) {
  for (let number = 0; number < RECENT_JOBS; number++) {
    const selection = { character: pick(entries).id, lora: pick(loras) };
    const [plan] = planner.plan(MEMBER, selection).plans;
    const common = { id: String(number), created_at: number };
    const request = {
      owner_id: MEMBER.id,
      actor: '{}',
      selection: '{}',
      entries: '[]',
      label: '',
      private: 0,
      adult: 0,
    };
    await db
      .insertInto('requests')
      .values({ ...common, ...request, delivery: 'none', delivery_attempts: 0 })
      .execute();
    const job = { status: 'done', provisional: 0, background: 0, turn: 0, attempts: 1, failed_on: '[]' };
    await db
      .insertInto('jobs')
      .values({ ...common, ...job, request_id: common.id, plan: JSON.stringify(plan) })
      .execute();
  }
}

/** Ten for each member, of whom every tenth has shared theirs with the one server. */
async function ownCharacters(db) {
  const idOf = (member, number) => `own_${String(member * 10 + number).padStart(19, '1')}`;
  for (let member = 0; member < MEMBERS; member++) {
    const owner_id = member === 0 ? MEMBER.id : String(member);
    const rows = Array.from({ length: 10 }, (_, number) => {
      const { name, data } = character(number);
      return {
        id: idOf(member + MEMBERS, number),
        owner_id,
        owner_name: word(),
        name,
        value: JSON.stringify(data),
        revision: 1,
      };
    });
    await db.insertInto('own_characters').values(rows).execute();
    const shares = rows.map(({ id }) => ({ character_id: id, guild_id: '1', owner_id, status: 'shared' }));
    if (member % 10 === 0) await db.insertInto('character_shares').values(shares).execute();
  }
  return CharacterStore.open(db);
}

/** Times the handler alone, with the real content rules and a member who has a history. */
export async function* autocomplete() {
  let entries = Array.from({ length: ENTRIES }, (_, number) => character(number));
  let catalogue = createCatalogue({ entries });
  let loras = Array.from({ length: LORAS }, lora);
  const db = await openDatabase(':memory:');
  const characters = await ownCharacters(db);
  const planner = createPlanner({
    characters,
    catalogue: () => catalogue,
    models: () => ({ checkpoints: ['alpha.safetensors'], loras }),
    rules: loadContentRules(),
    settings: { TROUPE_ALLOW_ADULT: false },
  });
  const suggestions = createSuggestions(planner, db);
  await addHistory(db, planner, { entries, loras });
  await suggestions.prepare();
  await suggestions.allEntries(MEMBER, 'character', 'a');

  async function time(name, query) {
    const words = name === 'lora' ? pick(loras).split('/')[2].split('_').slice(0, 2) : pick(entries).name.split(' ');
    const value = query(words);
    const interaction = { options: { getFocused: () => ({ name, value }), get: () => null, getString: () => null } };
    // Keystrokes never come back to back, and the garbage collector uses the gaps.
    await sleep(1);
    const start = performance.now();
    await completeSelection({ interaction, actor: MEMBER }, suggestions);
    return performance.now() - start;
  }
  const row = (measure, samples) => ({
    measure: `Autocomplete p99, ${measure}`,
    samples,
    unit: 'ms',
    target: under(10),
  });

  for (const [name, list] of [
    ['character', '10,000 entries and 100,000 own characters'],
    ['lora', '50,000 LoRAs'],
  ]) {
    for (const [kind, query] of Object.entries(QUERIES)) {
      const rounds = [];
      for (let round = 0; round < ROUNDS; round++) {
        const times = [];
        while (times.length < QUERIES_PER_ROUND) times.push(await time(name, query));
        rounds.push(quantile(times, 0.99));
      }
      yield row(`${list}, ${kind}`, rounds);
    }
    const firsts = [];
    while (firsts.length < CHANGES) {
      if (name === 'lora') loras = [lora(), ...loras.slice(1)];
      else {
        entries = [character(0), ...entries.slice(1)];
        catalogue = createCatalogue({ entries }, catalogue);
      }
      firsts.push(await time(name, QUERIES['part of a name']));
      await suggestions.prepare();
    }
    yield row(`${list}, first query after a change`, [quantile(firsts, 0.99)]);
  }
  await db.destroy();
}
