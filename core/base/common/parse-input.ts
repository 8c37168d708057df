import type { z } from 'zod';
import { inEnglish, phrase, type Sentence } from '../i18n/phrases.js';
import { UserError } from './errors.js';

type Issue = z.core.$ZodRawIssue;

/** Input that breaks its schema. */
export class InvalidInput extends UserError {
  /** The rule that each wrong field breaks, such as `must be at most 150`, by its path. */
  readonly fields: Record<string, string>;

  constructor(problems: { field: string; rule: Sentence }[]) {
    const told = problems.map(({ field, rule }) => (field ? phrase('invalid.field', { field, rule }) : rule));
    super('invalid_request', phrase('invalid.input', { problems: { eachOf: told } }));
    this.fields = Object.fromEntries(problems.map(({ field, rule }) => [field, inEnglish(rule)]));
  }
}

/** Checks what somebody sent, and names each field that is wrong. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown): T {
  // zod keeps only text, and asks only about issues that the schema has no words of its own for.
  const rules = new Map<string, Sentence>();
  const parsed = schema.safeParse(input, {
    error(issue): string | undefined {
      const rule = ruleBrokenBy(issue);
      if (rule) rules.set(inEnglish(rule), rule);
      return rule && inEnglish(rule);
    },
  });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => ({
    field: path.join('.'),
    rule: rules.get(message) ?? message,
  }));
  throw new InvalidInput([...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()]);
}

function ruleBrokenBy(issue: Issue): Sentence | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? phrase('invalid.missing') : typeRule(issue.expected);
    case 'too_big':
      return phrase(`invalid.most.${measureOf(issue.origin)}`, { limit: Number(issue.maximum) });
    case 'too_small':
      if (issue.inclusive === false) return phrase('invalid.above', { limit: Number(issue.minimum) });
      if (issue.minimum === 1 && measureOf(issue.origin) !== 'number') return phrase('invalid.empty');
      return phrase(`invalid.least.${measureOf(issue.origin)}`, { limit: Number(issue.minimum) });
    case 'invalid_value':
      return phrase('invalid.choice', { choices: { oneOf: issue.values.map(String) } });
    case 'unrecognized_keys':
      return phrase('invalid.keys', { keys: { oneOf: issue.keys } });
    case 'invalid_format':
    case 'invalid_union':
      return phrase('invalid.form');
    default:
      return undefined;
  }
}

function measureOf(origin: string): 'text' | 'list' | 'number' {
  if (origin === 'string') return 'text';
  return origin === 'array' ? 'list' : 'number';
}

function typeRule(expected: string): Sentence {
  const type = (['string', 'number', 'int', 'boolean', 'array'] as const).find((each) => each === expected);
  return phrase(`invalid.type.${type ?? 'object'}`);
}
