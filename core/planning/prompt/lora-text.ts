import { UserError } from '../../base/common/errors.js';
import { matchModelName } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { LIMITS } from './selection.js';

export const MAX_LORA_WEIGHT = 10;
const MAX_COMMAS_IN_NAME = 8;

const LORA_TAG = /<lora:([^<>]*)>/gi;
const TRAILING_NUMBER = /:\s*([+-]?(?:\d+(?:\.\d*)?|\.\d+))\s*$/;

export interface LoraRequest {
  name: string;
  /** Undefined when none was written. */
  weight: number | undefined;
}

/** Reads `name, name:0.7`. A comma or colon belongs to the name when one of the `known` files is called that. */
export function parseLoraList(text: string, known: readonly string[] = []): LoraRequest[] {
  const { rest, loras } = takeLoraTags(text, known);
  const pieces = rest.split(',');
  const mayJoin = pieces.length > 1 && known.some((name) => name.includes(','));
  const listed: LoraRequest[] = [];
  while (pieces.length > 0) {
    const count = mayJoin && pieces[0]?.trim() ? piecesInFirstName(pieces, known) : 1;
    const request = parseLora(pieces.splice(0, count).join(','), known);
    if (request.name) listed.push(checked(request));
  }
  return [...listed, ...loras];
}

/** Separates the `<lora:name:0.8>` tags from the text around them. */
export function takeLoraTags(text: string, known: readonly string[] = []): { rest: string; loras: LoraRequest[] } {
  const loras = [...text.matchAll(LORA_TAG)].map(([, inside = '']) => parseLora(inside, known));
  return { rest: withoutLoraTags(text), loras: loras.filter(({ name }) => name).map(checked) };
}

export function withoutLoraTags(text: string): string {
  return text.replace(LORA_TAG, ' ');
}

function piecesInFirstName(pieces: string[], known: readonly string[]): number {
  for (let count = Math.min(pieces.length, MAX_COMMAS_IN_NAME + 1); count > 1; count--) {
    if (isKnown(parseLora(pieces.slice(0, count).join(','), known).name, known)) return count;
  }
  return 1;
}

function parseLora(text: string, known: readonly string[]): LoraRequest {
  let request: LoraRequest = { name: text.trim(), weight: undefined };
  // Other tools write a second number for the text encoder. The first one is the model's.
  for (let numbers = 0; numbers < 2 && !isKnown(request.name, known); numbers++) {
    const found = TRAILING_NUMBER.exec(request.name);
    if (found) request = { name: request.name.slice(0, found.index).trim(), weight: Number(found[1]) };
  }
  return request;
}

function isKnown(name: string, known: readonly string[]): boolean {
  return name.length <= LIMITS.name && matchModelName(name, known).length > 0;
}

function checked(request: LoraRequest): LoraRequest {
  if (Math.abs(request.weight ?? 1) <= MAX_LORA_WEIGHT) return request;
  throw new UserError(
    'invalid_request',
    phrase('plan.loraWeight', { name: truncate(request.name, LIMITS.name), most: MAX_LORA_WEIGHT }),
  );
}
