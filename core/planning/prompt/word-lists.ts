import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { packagePath } from '../../base/common/package-path.js';

const list = z.array(z.string()).transform((words): ReadonlySet<string> => new Set(words));

const schema = z.strictObject({
  /** These two may also describe a thing, as in `angry sea` and `running water`. Their nouns cannot. */
  expressions: list,
  poses: list,
  expressionNouns: list,
  poseNouns: list,
  prepositions: list,
  determiners: list,
  people: list,
  adjectives: list,
  /** Nouns that take no `a`. */
  uncountable: list,
  bodyParts: list,
  /** Tags that mean something only to a model that was trained on tags. */
  qualityTags: list,
});

/** The little English that Troupe knows, in lower case. */
export const WORDS: z.infer<typeof schema> = schema.parse(
  JSON.parse(readFileSync(packagePath('data', 'prompt', 'words.json'), 'utf8')),
);
