import { beforeAll, expect, it } from 'vitest';
import { violationsIn } from './check.js';
import { planOrders } from './plan.js';
import { soak } from './soak.js';

const evidence = {};
beforeAll(async () => {
  Object.assign(evidence, await soak({ seed: 'test', jobs: 30, backend: 'embedded' }));
});

const posted = ({ messages, orders }) =>
  messages.find(
    ({ attachments, text }) =>
      attachments.length > 0 && orders.some((order) => !order.isChannelGone && text.includes(order.label)),
  );
const image = ({ files }) => files.find(({ name }) => name.startsWith('images/'));
const remove = (list, item) => list.splice(list.indexOf(item), 1);
const textIn = ({ texts }, place) => texts.find(({ where }) => where === place);

it('keeps every promise through a small soak', () => {
  expect(violationsIn(evidence)).toEqual([]);
  expect(evidence.jobRows).toHaveLength(
    evidence.orders.reduce((sum, each) => sum + (each.isErased ? 0 : each.count), 0),
  );
  expect(evidence.faults).toMatchObject({ kills: 1, 'ComfyUI restarts': 1, 'gateway outages': 1, renames: 1 });
  expect(textIn(evidence, 'home/troupe.db in backup.zip').text).toContain('"tokenExpiresAt"');
});

it('plans the same orders for the same seed only', () => {
  expect(planOrders('a', 500)).toEqual(planOrders('a', 500));
  expect(planOrders('a', 500)).not.toEqual(planOrders('b', 500));
});

it.each([
  ['a duplicate', (copy) => copy.messages.push({ ...posted(copy), id: '1' }), /was posted 2 times/],
  ['a lost image', (copy) => posted(copy).attachments.pop(), /was lost on its way/],
  ['a lost message', (copy) => remove(copy.messages, posted(copy)), /has 0 results/],
  ["a stranger's direct message", (copy) => Object.assign(posted(copy), { recipientId: '1' }), /does not belong/],
  [
    'a private result that could have been a direct message',
    ({ requests: [request], orders }) => {
      Object.assign(request, { private: 1, delivery: 'undeliverable', delivery_error: 'Out of reach.' });
      for (const order of orders) Object.assign(order, { isCutOff: true, acceptsDms: true });
    },
    /was not delivered/,
  ],
  ['an order that SQLite lost', (copy) => copy.requests.pop(), /SQLite has 0 of its/],
  ['a job that never ended', (copy) => Object.assign(copy.jobRows[0], { status: 'running' }), /neither an image/],
  ['an old id', (copy) => Object.assign(copy, { styleId: 'newer' }), /old id/],
  ['a lost file', (copy) => remove(copy.files, image(copy)), /not whole on disk/],
  ['an orphaned file', (copy) => copy.files.push({ name: 'images/day/x.png', bytes: 1 }), /stray file/],
  ['a half-written file', (copy) => copy.files.push({ name: 'instance.json.partial', bytes: 1 }), /stray file/],
  ['a swollen queue', (copy) => Object.assign(copy.samples.at(-1), { queueMb: 500 }), /Over budget: peak queue/],
  ['a swollen process', (copy) => Object.assign(copy.samples.at(-1), { memoryMb: 900 }), /Over budget: peak memory/],
  [
    'a logged bot token',
    (copy) => Object.assign(textIn(copy, 'the log'), { text: `Bot ${copy.secrets.DISCORD_TOKEN}` }),
    /DISCORD_TOKEN is in the log/,
  ],
  [
    'an interaction token in the backup',
    (copy) => Object.assign(textIn(copy, 'home/troupe.db in backup.zip'), { text: `"${copy.interactionTokens[0]}"` }),
    /interaction token is in home.troupe.db/,
  ],
])('catches %s', (_, doctor, complaint) => {
  const copy = structuredClone(evidence);
  doctor(copy);
  expect(violationsIn(copy).join('\n')).toMatch(complaint);
});
