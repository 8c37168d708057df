import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readTerms } from '../../../../core/planning/policy/term-lists.js';
import { ADULT, GENERAL, planOf, rules } from './fixtures.js';

const AGAINST_ADULT = readTerms('negatives-adult').join(', ');
const AGAINST_MINOR = readTerms('negatives-minor').join(', ');

const negativeOf = (negative, context = GENERAL) => rules.judge(planOf({ negative }), context).negative;

describe('safety negatives', () => {
  it('are adult terms where adult content is not allowed, and minor terms where it is', () => {
    expect(negativeOf('')).toMatch(/^nsfw, nude/);
    expect(negativeOf('blurry, ')).toBe(`blurry, ${AGAINST_ADULT}`);
    expect(negativeOf('', ADULT)).toMatch(/^child/);
    expect(negativeOf('blurry', ADULT)).toBe(`blurry, ${AGAINST_MINOR}`);
  });

  it.each([
    ['a minor', 'child', ADULT],
    ['a real person', 'celebrity', ADULT],
    ['an uploaded picture', 'lighthouse', { ...ADULT, uploadedPicture: true }],
  ])('guard %s with adult terms even where adult content is allowed', (_, positive, context) => {
    expect(rules.judge(planOf(positive), context).negative).toBe(`${AGAINST_ADULT}, ${AGAINST_MINOR}`);
  });

  it.each([
    ['a copy of their own', 'nsfw', 'nsfw'],
    ['a weak copy', '(nsfw:0.01)', '(nsfw:0.01)'],
    ['a zero weight', 'blurry, (nsfw:0)', 'blurry'],
    ['an open bracket', 'blurry, (', 'blurry, \\('],
    ['a stray closing bracket', 'blurry)', 'blurry\\)'],
    ['a weight that drowns them', '(blurry:1e9)', '(blurry:2)'],
    ['a weight that is no number', 'blurry, (dull:nan)', 'blurry'],
  ])('are not cancelled by %s', (_, negative, kept) => {
    expect(negativeOf(negative)).toBe(`${kept}, ${AGAINST_ADULT}`);
  });

  it('drop a negative weight, with a warning, and leave the given plan as it was', () => {
    const plan = planOf({ negative: 'blurry, (child:-1)' });
    const before = structuredClone(plan);
    expect(rules.judge(plan, ADULT)).toMatchObject({
      negative: `blurry, ${AGAINST_ADULT}, ${AGAINST_MINOR}`,
      warnings: [{ key: 'plan.invertedNegative' }],
    });
    expect(plan).toEqual(before);
  });

  it('follow the place when a stored plan is judged again', () => {
    expect(negativeOf(negativeOf('blurry'), ADULT)).toBe(`blurry, ${AGAINST_MINOR}`);
    expect(negativeOf(negativeOf('blurry', ADULT))).toBe(`blurry, ${AGAINST_ADULT}`);
  });

  it('end any negative prompt once, outside every bracket and with no weight below zero before them', () => {
    const piece = fc.constantFrom('(', '(', ')', ')', '\\', ':', '-', '0', '1', '9', '.', ',', ' ', 'blurry', ':-1)');
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
        const negative = negativeOf(pieces.join(''));
        const syntax = negative.replace(/\\[()]/g, '#');
        expect(negative.endsWith(AGAINST_ADULT)).toBe(true);
        expect(syntax.split('(').length).toBe(syntax.split(')').length);
        expect(syntax).not.toMatch(/: *-\d+ *\)/);
        expect(negativeOf(negative)).toBe(negative);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
