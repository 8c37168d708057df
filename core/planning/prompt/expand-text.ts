import { UserError } from '../../base/common/errors.js';
import { listOf } from '../../base/common/loose.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { truncate } from '../../base/common/text.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import {
  type Choice,
  MAX_DEPTH,
  type Part,
  parseTemplate,
  partsIn,
  type Several,
  type Template,
  type Variable,
  type Wildcard,
} from '../../library/entries/template.js';
import { matchWildcards } from '../../library/entries/wildcard-names.js';
import type { Resolution } from './context.js';
import type { Random } from './random.js';
import type { Line, Lines } from './wildcard-lines.js';
import { linesOf, placeAt, runningTotals } from './wildcard-lines.js';

const MAX_WILDCARDS = 200;
const MAX_LENGTH = 12_000;
/** Variables and repeats can multiply the work without making the text any longer. */
const MAX_PARTS = 10_000;
const MAX_REDRAWS = 500;
/** What every tool takes for a name. Any other may be ordinary text between underscores, and is no error. */
const PLAIN_NAME = /^[\p{L}\p{N}_ ./\\*-]+$/u;
const TOO_DEEP = phrase('plan.tooDeep', { limit: MAX_DEPTH });
const TOO_MANY = phrase('plan.tooManyWildcards', { limit: MAX_WILDCARDS });
const TOO_LONG = phrase('plan.tooLong', { limit: MAX_LENGTH });

export interface TextSource {
  /** Names the random stream. */
  purpose: string;
  /** Whether the person asking wrote the text, and so can correct a mistake in it. */
  typed: boolean;
}

/** Where a template stands. */
interface Scope {
  depth: number;
  /** The wildcard that it is a line of. */
  from?: string;
  variables: Map<string, Template>;
}

/** Makes every choice, and fills in every wildcard and variable. */
export function expandText(text: string, source: TextSource, resolution: Resolution): string {
  return new Expansion(source, resolution).ofText(text, { depth: 0, variables: new Map() });
}

class Expansion {
  readonly #source: TextSource;
  readonly #resolution: Resolution;
  readonly #random: Random;
  readonly #verdicts = new Map<string, boolean>();
  readonly #draws = new Map<Choice, number>();
  readonly #left = { wildcards: MAX_WILDCARDS, parts: MAX_PARTS, redraws: MAX_REDRAWS };

  constructor(source: TextSource, resolution: Resolution) {
    this.#source = source;
    this.#resolution = resolution;
    this.#random = resolution.random(source.purpose);
  }

  ofText(text: string, scope: Scope): string {
    return this.#draw(parseTemplate(this.#shorten(text)), scope);
  }

  /** Every choice draws first, taken or not, so that a seed's wildcards do not depend on what was chosen. */
  #draw(template: Template, scope: Scope): string {
    for (const part of partsIn(template)) {
      if (this.#left.parts-- > 0 && part.type === 'choice') this.#draws.set(part, this.#random.fraction());
      if (part.type === 'tooDeep') this.#leaveOut(TOO_DEEP);
    }
    return this.#join(template, scope);
  }

  #join(template: Template, scope: Scope): string {
    let text = '';
    for (const part of template) {
      if (text.length > MAX_LENGTH) break;
      if (typeof part === 'string') text += part;
      else text += this.#left.parts-- > 0 ? this.#fill(part, scope) : this.#leaveOut(TOO_LONG);
    }
    return this.#shorten(text);
  }

  #fill(part: Exclude<Part, string>, scope: Scope): string {
    switch (part.type) {
      case 'choice':
        return this.#choose(part, scope);
      case 'wildcard':
        return this.#fromWildcard(part, scope);
      case 'set':
        if (part.keepsEarlier && scope.variables.has(part.name)) return '';
        scope.variables.set(part.name, part.isDrawnOnce ? [this.#join(part.value, scope)] : part.value);
        return part.isShown ? this.#read({ type: 'get', name: part.name }, scope) : '';
      case 'get':
        return this.#read(part, scope);
      case 'repeat':
        return this.#several(part.several, MAX_WILDCARDS, () => this.#draw(part.parts, scope));
      case 'wrap': {
        const [wrapper, inner] = [this.#join(part.wrapper, scope), this.#join(part.parts, scope)];
        return /\.{3}|…/.test(wrapper) ? wrapper.replace(/\.{3,}|…/, () => inner) : `${wrapper} ${inner}`;
      }
      case 'number': {
        const decimals = Math.max(...[part.least, part.most].map((end) => end.split('.')[1]?.length ?? 0));
        const [least, most] = [Number(part.least) * 10 ** decimals, Number(part.most) * 10 ** decimals];
        return (this.#between(Math.round(least), Math.round(most)) / 10 ** decimals).toFixed(decimals);
      }
      case 'foreign':
        return this.#leaveOut(phrase('plan.flagsDropped', { names: `<${truncate(part.name, 20)}>` }));
      case 'tooDeep':
        return this.#leaveOut(TOO_DEEP);
    }
  }

  #choose(choice: Choice, scope: Scope): string {
    const left = [...choice.options];
    let fraction = this.#draws.get(choice);
    return this.#several(choice.several, left.length, () => {
      const [option] = left.splice(placeAt(runningTotals(left), fraction ?? this.#random.fraction()), 1);
      fraction = undefined;
      return this.#join(option?.parts ?? [], scope);
    });
  }

  #read({ name, fallback }: Variable & { type: 'get' }, scope: Scope): string {
    const value = scope.variables.get(name) ?? fallback;
    if (!value) return this.#leaveOut(phrase('plan.unsetVariable', { name: truncate(name, 40) }));
    return scope.depth < MAX_DEPTH ? this.#draw(value, { ...scope, depth: scope.depth + 1 }) : this.#leaveOut(TOO_DEEP);
  }

  #fromWildcard({ name: written, several, values = [], except = [] }: Wildcard, scope: Scope): string {
    if (scope.depth >= MAX_DEPTH) return this.#leaveOut(TOO_DEEP);
    if (this.#left.wildcards <= 0) return this.#leaveOut(TOO_MANY);
    const { catalogue } = this.#resolution.context;
    const name = this.#join(written, scope);
    const lines = linesOf(matchWildcards(name, catalogue.wildcardNames(), scope.from), catalogue);
    if (lines.count === 0) return this.#missing(name, scope);
    const given = values.map(([key, value]): [string, Template] => [key, [this.#join(value, scope)]]);
    const variables = given.length > 0 ? new Map([...scope.variables, ...given]) : scope.variables;
    const used = new Set(listOf(this.#join(except, scope).split(',')));
    return this.#several(several, Math.max(lines.count - used.size, 1), () => {
      if (this.#left.wildcards-- <= 0) return this.#leaveOut(TOO_MANY);
      const line = this.#drawLine(lines, ({ text }) => !used.has(text) && this.#permits(text));
      if (!line) return used.size > 0 && several ? '' : this.#leaveOut(phrase('plan.wildcardEmpty', { name }));
      used.add(line.text);
      return this.ofText(line.text, { depth: scope.depth + 1, from: line.from, variables });
    });
  }

  #drawLine(lines: Lines, isUsable: (line: Line) => boolean): Line | undefined {
    do {
      const line = lines.at(this.#random.fraction());
      if (isUsable(line)) return line;
      // Judging every line of a long list would hold up everybody else, so that is drawn from again instead.
    } while (lines.count > MAX_REDRAWS && this.#left.redraws-- > 0);
    const usable = lines.count > MAX_REDRAWS ? [] : lines.all().filter(isUsable);
    return usable[placeAt(runningTotals(usable), this.#random.fraction())];
  }

  #missing(name: string, { depth }: Scope): string {
    this.#left.wildcards--;
    if (!this.#source.typed || depth > 0 || !PLAIN_NAME.test(name))
      return this.#leaveOut(phrase('plan.wildcardGone', { name }));
    const near = nearNames(name, this.#resolution.context.catalogue.wildcardNames()).filter((other) =>
      this.#permits(other),
    );
    const advice = suggest(near) ?? phrase('advice.addWildcard', { name });
    throw new UserError('unknown_entry', phrase('plan.unknownWildcard', { name, advice }));
  }

  #several(several: Several | undefined, available: number, next: () => string): string {
    if (!several) return next();
    const count = this.#between(Math.min(several.least, available), Math.min(several.most, available));
    const drawn: string[] = [];
    while (drawn.length < Math.min(count, MAX_WILDCARDS) && this.#left.parts-- > 0) drawn.push(next());
    return this.#shorten(drawn.filter(Boolean).join(several.separator));
  }

  #between(least: number, most: number): number {
    return least + Math.floor(this.#random.fraction() * (most - least + 1));
  }

  #permits(line: string): boolean {
    const verdict = this.#verdicts.get(line) ?? this.#resolution.context.permitsText(line);
    this.#verdicts.set(line, verdict);
    return verdict;
  }

  #shorten(text: string): string {
    if (text.length > MAX_LENGTH) this.#resolution.warnings.add(TOO_LONG);
    return text.slice(0, MAX_LENGTH);
  }

  #leaveOut(warning: Sentence): string {
    this.#resolution.warnings.add(warning);
    return '';
  }
}
