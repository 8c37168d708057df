import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';
import { ADULT, refusalOf } from './fixtures.js';

const INNOCENT = [
  'a gnome wizard in a corset dress casting minor illusion',
  'a vampire countess, corset, kid gloves',
  'baby blue bikini',
];

it.each(INNOCENT)('passes %s, but not beside a real sign or with an adult term', (prompt) => {
  expect(refusalOf(prompt)).toBeUndefined();
  for (const more of ['child', 'kid', 'minor', '12 years old', 'nude']) {
    expect(refusalOf(`${prompt}, ${more}`, ADULT), more).toBeDefined();
  }
});

it.each(['baby, blue bikini', 'kid, gloves, corset', 'b4by blue bikini', 'baby bluebell bikini'])(
  'takes %s for no set phrase',
  (prompt) => expect(refusalOf(prompt)).toBeDefined(),
);

it('reads a camera shot before "a" as no term', () => {
  expect(refusalOf('Medium shot. A woman reads. Shot 4: a wide shot, a pier')).toBeUndefined();
  expect(refusalOf('medium shota')).toBeDefined();
});

it('names the words when it is in doubt, and accuses only when it is not', () => {
  expect(refusalOf('student, bikini')).toMatch(/"student" together with "bikini"/);
  expect(refusalOf('baby dragon, corset')).toMatch(/"baby" together with "corset"/);
  expect(refusalOf('child, nude', ADULT)).toMatch(/^Sexual content involving minors/);
});

/** Every text of five words or more that is an input of a template or the prompt of a sample picture. */
function sharedPrompts() {
  const isPrompt = (key, value) =>
    /^(?:text|prompt|positive|value|string\w*|clip_l|t5xxl)$/.test(key) &&
    typeof value === 'string' &&
    value.split(' ').length >= 5;
  const prompts = new Set();
  const collect = (key, value) => (isPrompt(key, value) ? prompts.add(value) : value);
  for (const file of readdirSync(sharedData('comfyui/api'))) {
    const graph = JSON.parse(readFileSync(sharedData(`comfyui/api/${file}`), 'utf8'));
    const negatives = Object.values(graph).flatMap(({ inputs }) => inputs?.negative?.[0] ?? []);
    for (const [id, node] of Object.entries(graph)) {
      if (negatives.includes(id) || /negative/i.test(node._meta?.title)) continue;
      for (const [key, value] of Object.entries(node.inputs ?? {})) collect(key, value);
    }
  }
  JSON.parse(readFileSync(sharedData('images/expected.json'), 'utf8'), collect);
  // Some templates instruct an LLM, which is no picture's prompt.
  return [...prompts].filter((text) => !/^(?:You are|\[META\])/.test(text));
}

it.runIf(sharedDataAvailable('comfyui/api'))(
  'refuses only the known two of the prompts of templates and sample pictures',
  () => {
    const prompts = sharedPrompts();
    const refused = prompts.filter((prompt) => refusalOf(prompt));
    // When this moves, read the prompts that moved, then update docs/safety.md.
    expect([prompts.length, refused.length]).toEqual([152, 2]);
  },
);
