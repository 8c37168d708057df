import { UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { Library } from '../../library/entries/library.js';
import { LOOKS_FIELDS, type Looks, MAX_LOOKS, sortLooks } from '../../library/entries/looks.js';
import { inertTags } from '../../library/entries/syntax.js';
import { thumbnailOf } from '../../rendering/gallery/thumbnail.js';
import { converse } from './conversation.js';
import type { Llm } from './llm.js';
import { readLlmFile } from './overrides.js';
import { BadAnswer } from './reply-json.js';

const SECONDS = 45;
const MAX_AT_ONCE = 2;
const PICTURE_SIDE = 768;
const SCHEMA = {
  type: 'object',
  required: LOOKS_FIELDS,
  properties: Object.fromEntries(LOOKS_FIELDS.map((field) => [field, { type: 'string' }])),
};

/** Sorts a description into fields, and describes a picture. With no LLM, or one that fails, only words are sorted. */
export type ReadLooks = (words: string, picture?: Buffer) => Promise<Looks>;

export function createLooksReader(options: { llm: Llm | undefined; library: Library; log: Log }): ReadLooks {
  const { llm, library, log } = options;
  let underWay = 0;
  return async (words, picture) => {
    if (!llm || underWay >= MAX_AT_ONCE || !(words || picture)) return sortLooks(words);
    underWay++;
    try {
      return await converse(llm, {
        system: await readLlmFile(library.folder, 'looks.md'),
        user: words || 'Describe the character in the picture.',
        picture: words ? undefined : picture && (await thumbnailOf(picture, PICTURE_SIDE)),
        tools: [],
        schema: SCHEMA,
        read: readAnswer,
        seconds: SECONDS,
      });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      log.warn(`The LLM did not describe a member's character: ${error.message}`);
      return sortLooks(words);
    } finally {
      underWay--;
    }
  };
}

function readAnswer(json: Record<string, unknown>): Looks {
  const looks = Object.fromEntries(LOOKS_FIELDS.map((field) => [field, inertTags(json[field]).join(', ')])) as Looks;
  const { length } = Object.values(looks).filter(Boolean).join(', ');
  if (length > 0 && length <= MAX_LOOKS) return looks;
  throw new BadAnswer(`Fill in ${LOOKS_FIELDS.join(', ')} with short phrases, at most ${MAX_LOOKS} characters in all.`);
}
