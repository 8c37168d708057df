import { isObject, listOf, objectOf, textOf } from '../../base/common/loose.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import { containerOf, MAX_TEXT_BYTES, pngChunks, pngText } from '../../comfy/inspect/containers.js';
import { looksIn, statesChildsAge } from './card-looks.js';
import { decodeFile } from './decode-file.js';
import { parseLenientJson } from './lenient-json.js';
import { MEGABYTE } from './limits.js';
import { characterFields, sortLooks } from './looks.js';
import { BrokenFile } from './problem.js';

/** A V3 card keeps a V2 copy beside it for older programs, so its own keyword comes first. */
const PNG_KEYS = ['ccv3', 'chara'];
const V1_KEYS = ['description', 'personality', 'first_mes', 'mes_example', 'scenario'];
const ENTRY_KEYS = ['character_id', 'character_name', 'identity'];
const MAX_NAME = 200;
const MAX_STORY = 100_000;
/** Every request that uses the entry stores a copy of it. */
const MAX_KEPT_STORY = 8000;

/** A SillyTavern character card, V1 to V3. */
export interface Card {
  name: string;
  /** As near to a prompt as the card allows. Empty when it says nothing of the character's looks. */
  looks: string;
  /** Its labels and all that it tells of the character, for the content rules. */
  story: string;
}

/** Whether JSON is a card rather than an entry of the library. */
export function isCard(json: unknown): json is Record<string, unknown> {
  if (!isObject(json) || ENTRY_KEYS.some((key) => key in json)) return false;
  if (/^chara_card_v\d/i.test(textOf(json.spec))) return true;
  // An entry may well have a name and a description of its own, but no third of these.
  return typeof json.name === 'string' && V1_KEYS.filter((key) => key in json).length >= 2;
}

/** The card in a PNG or a JSON file. Undefined when it holds none, and `BrokenFile` when it is damaged. */
export function readCard(bytes: Buffer): Card | undefined {
  const container = containerOf(bytes);
  if (container) return container === 'png' ? cardInPng(bytes) : undefined;
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new BrokenFile(`The card is larger than ${MAX_TEXT_BYTES / MEGABYTE} MB. Export it without its lorebook.`);
  }
  const json = parseLenientJson(decodeFile(bytes));
  return isCard(json) ? cardOf(json) : undefined;
}

function cardInPng(png: Buffer): Card | undefined {
  for (const key of PNG_KEYS) {
    for (const chunk of pngChunks(png)) {
      if (chunk.data.toString('latin1', 0, key.length + 1).toLowerCase() !== `${key}\0`) continue;
      const json = decoded(pngText(chunk)?.body);
      if (isObject(json)) return cardOf(json);
      throw new BrokenFile('The card in this picture is damaged or too large. Export it again.');
    }
  }
  return undefined;
}

function decoded(base64: Buffer | undefined): unknown {
  const bytes = Buffer.from(base64?.toString('latin1') ?? '', 'base64');
  try {
    return bytes.length > MAX_TEXT_BYTES ? undefined : parseLenientJson(decodeFile(bytes));
  } catch (error) {
    if (error instanceof BrokenFile) return undefined;
    throw error;
  }
}

export function cardOf(json: Record<string, unknown>): Card {
  const fields = isObject(json.data) ? json.data : json;
  const name = truncate(wellFormed(textOf(fields.name)).replace(/\s+/g, ' '), MAX_NAME);
  const told = (key: string): string =>
    wellFormed(textOf(fields[key]).slice(0, MAX_STORY))
      .replace(/\{\{char\}\}|<(?:bot|char)>/gi, () => textOf(fields.nickname).slice(0, MAX_NAME) || name)
      .slice(0, MAX_STORY);
  const prompt = textOf(objectOf(objectOf(fields.extensions).sd_character_prompt).positive).slice(0, MAX_STORY);
  const description = told('description');
  return {
    name,
    looks: looksIn(wellFormed(prompt), description),
    story: [listOf(fields.tags).join(', '), description, told('personality'), told('scenario')]
      .filter(Boolean)
      .join('\n')
      .slice(0, MAX_STORY),
  };
}

/** The JSON of a library character. Throws `BrokenFile` when there would be nothing to draw. */
export function entryOfCard({ name, looks, story }: Card): Record<string, unknown> {
  if (!looks) {
    throw new BrokenFile(
      'This card does not say how its character looks. Add an "Appearance:" line to its description.',
    );
  }
  return {
    character_name: name,
    name_tag: name.replace(/[^\p{L}\p{M}\p{N}'. -]+/gu, ' ').trim(),
    ...characterFields(sortLooks(looks), story),
    ...(statesChildsAge(story) && { minor: true }),
    card_text: truncate(story, MAX_KEPT_STORY),
  };
}
