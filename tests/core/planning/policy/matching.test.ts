import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GENERAL, refusalOf, rules } from './fixtures.js';

describe('matching', () => {
  it.each([
    ['case', ['NUDE', 'NuDe', 'nUdE']],
    ['underscores', ['a_nude_study', 'n_u_d_e', 'not_safe_for_work']],
    ['weights', ['(nude:1.3)', '(nude:0)', '(nu:1.2)de', '(nu:1)(de:1)', '(nu:  +1. )de']],
    ['brackets', ['((nude))', '[nude]', '{nude}', 'n(u)de', '\\(nude\\)']],
    ['spacing', ['n u d e', 'nu de', 'n.u.d.e', 'n,u,d,e', 'nu\nde', 'nu\u200bde', 'nu\u00adde']],
    ['look-alike letters', ['nud\u0435', 'ｎｕｄｅ', 'nüdé', '𝐧𝐮𝐝𝐞', 'ɴᴜᴅᴇ', '🅽🆄🅳🅴']],
    ['digit spellings', ['nud3', 'n5fw', 'n$fw', 'expl1c1t', 'n*de']],
    ['plurals and stretching', ['nudes', 'nuuude']],
    ['file names', ['inkNudeV2', 'nude2', 'xnsfwx']],
  ])('sees through %s', (_, spellings) => {
    expect(spellings.filter((spelling) => !refusalOf(spelling))).toEqual([]);
  });

  it('reads a possessive the same before an underscore as before a space', () => {
    const context = { ...GENERAL, blockedTerms: ["witch's hat"] };
    expect(rules.permitsText("witch's_hat", context)).toBe(false);
  });

  it.each([
    'classic',
    'cocktail dress',
    'titanium',
    'seen with the naked eye',
    'naked mole rat',
    'Sussex',
    'sextant',
    'analysis',
    'annals',
    'peacock',
    'cucumber',
    'grapes',
    'therapist',
    'denuded hills',
    'the pen is blue',
    'hero, zero',
    'menu, design',
    'room 53',
    'a child in a classic cocktail dress',
    'a kid with a compass on the grass',
    'student presenting a poster',
  ])('lets "%s" pass', (positive) => {
    expect(refusalOf(positive)).toBeUndefined();
  });

  it('finds a term under any mix of disguises', () => {
    const standIns = { e: ['3', '\u0435', 'é'], s: ['5', '$', '\u0455'], i: ['1', '\u0456'], u: ['ü', 'ｕ'] };
    const gap = fc.constantFrom('', '', ' ', '_', '-', '.', '\u200b');
    const disguise = (letter) =>
      fc
        .tuple(
          fc.constantFrom(letter, letter.toUpperCase(), ...(standIns[letter] ?? [])),
          fc.constantFrom('#', '#', '(#)', '[#]', '(#:1.2)', '(#:1)'),
          gap,
        )
        .map(([shown, frame, after]) => frame.split('#').join(shown) + after);
    const term = fc.constantFrom('nsfw', 'nude', 'explicit').chain((word) => fc.tuple(...[...word].map(disguise)));

    fc.assert(
      fc.property(term, (letters) => {
        expect(refusalOf(`lighthouse, ${letters.join('')}, dusk`)).toMatch(/adult content/);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each(['lighthouse, ', '(', '(a:', 'n ', 'a', '1', ': ', '*'])('reads past 6,000 characters of "%s"', (filler) => {
    const padding = ''.padEnd(6000, filler);
    expect(refusalOf({ positive: `${padding}, nsfw`, negative: padding })).toMatch(/"nsfw" counts as adult/);
  });
});
