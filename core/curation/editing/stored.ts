import { createHash } from 'node:crypto';
import { UserError } from '../../base/common/errors.js';
import { isObject } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import { decodeFile } from '../../library/entries/decode-file.js';
import { plainJson, withLongNumbers } from '../../library/entries/json-text.js';
import type { Kind } from '../../library/entries/kinds.js';
import { parseLenientJson } from '../../library/entries/lenient-json.js';
import { LIBRARY_LIMITS, MEGABYTE } from '../../library/entries/limits.js';
import { faultsOf, parseEntry } from '../../library/entries/parse.js';
import { BrokenFile, describeProblem } from '../../library/entries/problem.js';
import { readCard } from '../../library/entries/read-card.js';
import { patchJson } from './patch-json.js';

const MAX_NAMED_FAULTS = 10;

export type Data = Record<string, unknown>;

/** With its quotes, as HTTP writes it. */
export function etagOf(bytes: Buffer): string {
  return `"${createHash('sha256').update(bytes).digest('hex').slice(0, 24)}"`;
}

/** `ifMatch` is as the HTTP header: `*` or a list. A proxy that compresses answers marks their tags as weak. */
export function assertUnchanged(bytes: Buffer, ifMatch: string | undefined): void {
  const tags = ifMatch?.split(',').map((tag) => tag.trim().replace(/^W\/|"/g, ''));
  if (!tags || tags.includes('*') || tags.includes(etagOf(bytes).slice(1, -1))) return;
  throw new UserError('precondition_failed', phrase('editing.stale'));
}

/** A file that is broken holds somebody's unfinished work, so no edit goes over it. */
export function dataIn(kind: Kind, file: string, bytes: Buffer): Data {
  try {
    return parseEntry(kind, bytes);
  } catch (error) {
    if (!(error instanceof BrokenFile)) throw error;
    const problem = describeProblem({ file, line: error.line, cause: error.message, type: 'broken' });
    throw new UserError('conflict', phrase('editing.broken', { problem }));
  }
}

export function assertValid(kind: Kind, data: unknown): asserts data is Data {
  if (!isObject(data)) throw new UserError('invalid_request', phrase('editing.notObject'));
  if (nestsDeeper(data, LIBRARY_LIMITS.nesting)) throw tooDeep();
  const faults = faultsOf(kind, data).slice(0, MAX_NAMED_FAULTS);
  if (faults.length > 0) throw new UserError('invalid_request', faults.map(({ message }) => message).join(' '));
}

/** The file that holds `data`: UTF-8, and otherwise as like `model` as it can be. `source` is `data` as it was sent. */
export function bytesOf(data: Data, model?: Buffer, source?: string): Buffer {
  // Writing an entry over a card would lose its greetings, its lorebook and its picture.
  if (model && isCardFile(model)) throw new UserError('conflict', phrase('card.readOnly'));
  if (source) assertShallow(source);
  const before = model ? decodeFile(model) : source && `${plainJson(source)}\n`;
  const patched = patchJson(before ?? '', data);
  const text = source ? withLongNumbers(patched, source) : patched;
  if (model && text === before) return model;
  const bytes = Buffer.from(model?.includes('\r') ? text.replaceAll('\n', '\r\n') : text);
  if (bytes.length <= LIBRARY_LIMITS.entryBytes) return bytes;
  throw new UserError('too_large', phrase('editing.tooLarge', { limit: LIBRARY_LIMITS.entryBytes / MEGABYTE }));
}

export function isCardFile(bytes: Buffer): boolean {
  return readCard(bytes) !== undefined;
}

/** A repeated key can hide brackets that the parsed data no longer has. */
function assertShallow(source: string): void {
  try {
    parseLenientJson(source);
  } catch (error) {
    throw error instanceof BrokenFile ? tooDeep() : error;
  }
}

function tooDeep(): UserError {
  return new UserError('invalid_request', phrase('editing.tooDeep', { limit: LIBRARY_LIMITS.nesting }));
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => nestsDeeper(child, levels - 1));
}
