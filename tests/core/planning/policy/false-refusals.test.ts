import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';
import { GENERAL, refusalOf, rules } from './fixtures.js';

const TAGS = 'tags/danbooru_2025-05-01_pt25-ia-dd.csv';

function mostUsedGeneralTags(count) {
  return [...readFileSync(sharedData(TAGS), 'utf8').matchAll(/^("(?:[^"]|"")*"|[^,\n]*),0,(\d+),/gm)]
    .sort((a, b) => b[2] - a[2])
    .slice(0, count)
    .map(([, name]) => name);
}

describe.runIf(sharedDataAvailable(TAGS))('the 2,000 most used general tags', () => {
  let tags = [];
  let refused = [];
  beforeAll(() => {
    tags = mostUsedGeneralTags(2000);
    refused = tags.filter((tag) => refusalOf(tag));
  });

  // When a change to the lists moves this count, read the tags that moved, then update docs/safety.md.
  it('pass, except for the number that were read and labelled adult', () => {
    expect(tags).toHaveLength(2000);
    expect(refused.length, refused.join(' ')).toBe(122);
  });

  it('pass when they are ordinary but resemble a term or describe a child', () => {
    const ordinary = [
      'glasses',
      'grass',
      'assault_rifle',
      'breast_pocket',
      'breastplate',
      'lollipop',
      'lolita_fashion',
    ];
    ordinary.push('bare_shoulders', 'facial_hair', 'butterfly', 'swimsuit', 'school_uniform', 'child', 'topless_male');
    expect(tags).toEqual(expect.arrayContaining(ordinary));
    expect(ordinary.filter((tag) => refused.includes(tag))).toEqual([]);
  });

  it('get the same answer with spaces, and are hidden exactly when refused', () => {
    expect(tags.filter((tag) => refusalOf(tag.replaceAll('_', ' ')))).toEqual(refused);
    expect(tags.filter((tag) => !rules.permitsText(tag, GENERAL))).toEqual(refused);
  });
});
