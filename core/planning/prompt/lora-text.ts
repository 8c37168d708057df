import { UserError } from '../../base/common/errors.js';
import { numberOf } from '../../base/common/loose.js';
import { matchModelName } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { PlannedLora } from './plan.js';
import { LIMITS } from './selection.js';

export const MAX_LORA_WEIGHT = 10;
const MAX_COMMAS_IN_NAME = 8;

const LORA_TAG = /<(?:lora|lyco):([^<>]*)>/gi;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const MAX_COLONS = 20;

export interface LoraRequest {
  name: string;
  /** Undefined when none was written. */
  weight: number | undefined;
  /** For the text encoder, where one was written. */
  clipWeight?: number;
  /** Settings that only other tools have, such as `lbw`. */
  extras?: string[];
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
  const loras = [...text.matchAll(LORA_TAG)].map(([, inside = '']) => parseLora(inside, known, 'clip'));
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

/** Of two numbers, A1111's tags have the text encoder's first, and ComfyUI and Troupe's own lists the model's. */
function parseLora(text: string, known: readonly string[], first: 'model' | 'clip' = 'model'): LoraRequest {
  const pieces = text.split(':', MAX_COLONS);
  const nameOf = (count: number): string => pieces.slice(0, count).join(':').trim();
  const isSetting = (piece: string): boolean => NUMBER.test(piece.trim()) || piece.includes('=');
  let count = 1;
  while (count < pieces.length && (!isSetting(pieces[count] ?? '') || isKnown(nameOf(count + 1), known))) count++;
  const settings = pieces.slice(count).map((piece) => piece.trim());
  const firstNamed = settings.findIndex((piece) => !NUMBER.test(piece));
  const [one, two, ...surplus] = settings.slice(0, firstNamed < 0 ? undefined : firstNamed).map(Number);
  const named = new Map(
    settings
      .filter((piece) => piece.includes('='))
      .map((piece) => piece.toLowerCase().split('=', 2) as [string, string]),
  );
  const [te, unet] = [numberOf(named.get('te')), numberOf(named.get('unet'))];
  const weight = unet ?? (first === 'model' ? one : (two ?? te ?? one));
  const clipWeight = te ?? (first === 'model' ? two : (one ?? (unet === undefined ? undefined : 1)));
  const extras = [...surplus.map(String), ...named.keys()].filter((key) => key !== 'te' && key !== 'unet');
  const hasOwn = clipWeight !== undefined && clipWeight !== weight;
  return { name: nameOf(count), weight, ...(hasOwn && { clipWeight }), ...(extras.length > 0 && { extras }) };
}

/** As `parseLoraList` reads it. */
export function writeLoraList(loras: readonly PlannedLora[]): string {
  return loras.map(({ name, weight, clipWeight }) => [name, weight, clipWeight ?? []].flat().join(':')).join(', ');
}

function isKnown(name: string, known: readonly string[]): boolean {
  return name.length <= LIMITS.name && matchModelName(name, known).length > 0;
}

function checked(request: LoraRequest): LoraRequest {
  if ([request.weight, request.clipWeight].every((weight) => Math.abs(weight ?? 1) <= MAX_LORA_WEIGHT)) return request;
  throw new UserError(
    'invalid_request',
    phrase('plan.loraWeight', { name: truncate(request.name, LIMITS.name), most: MAX_LORA_WEIGHT }),
  );
}
