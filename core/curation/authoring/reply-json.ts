import { messageOf } from '../../base/common/errors.js';
import { objectOf } from '../../base/common/loose.js';
import { parseLenientJson } from '../../library/entries/lenient-json.js';

const THOUGHT_END = /<\/(?:think|thinking|thought|reasoning)>/i;
const THOUGHT_START = /^\s*<(?:think|thinking|thought|reasoning)>/i;

/** What is wrong with an answer, in words for the model. */
export class BadAnswer extends Error {}

/** Some servers leave out the opening tag. Thoughts that never end hold no answer. */
export function withoutThoughts(text: string): string {
  const answer = text.split(THOUGHT_END).at(-1) ?? '';
  return THOUGHT_START.test(answer) ? '' : answer.trim();
}

/** The JSON objects in an answer, among fences and chat, the last one first. Throws when there is none. */
export function objectsIn(answer: string): Record<string, unknown>[] {
  const objects: Record<string, unknown>[] = [];
  const opening = /\{\s*(?:"|\/[/*])/g;
  let problem = 'The answer holds no JSON object with keys in double quotes.';
  for (let found = opening.exec(answer); found; found = opening.exec(answer)) {
    const end = endOfObject(answer, found.index);
    // If the last object is cut off, the earlier ones are examples or first tries, and not the answer.
    if (end === undefined) throw new BadAnswer('The JSON was cut off before its closing brace. Write less.');
    opening.lastIndex = end;
    try {
      objects.push(objectOf(parseLenientJson(answer.slice(found.index, end))));
    } catch (error) {
      problem = messageOf(error);
    }
  }
  if (objects.length === 0) throw new BadAnswer(problem);
  return objects.reverse();
}

function endOfObject(text: string, start: number): number | undefined {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === '\\' ? 1 : 0;
    else if (character === '{') depth++;
    else if (character === '}' && --depth === 0) return at + 1;
  }
  return undefined;
}
