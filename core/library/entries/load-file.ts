import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../base/common/errors.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { createEntry, type Entry } from './entry.js';
import { LIBRARY_LIMITS, MEGABYTE } from './limits.js';
import { faultsOf, parseEntry } from './parse.js';
import { BrokenFile, type Problem } from './problem.js';
import { entryOfCard, isCard, readCard } from './read-card.js';
import { type FoundFile, unreadable } from './scan.js';
import type { WildcardContent } from './wildcard-file.js';
import { parseWildcard } from './wildcard-file.js';
import { parseWorkflow, type WorkflowFile } from './workflow-file.js';

/** One file and what came of it: an entry, a wildcard's choices, a workflow, a problem, or for a mere picture nothing. */
export interface LoadedFile {
  found: FoundFile;
  entry?: Entry;
  choices?: WildcardContent;
  workflow?: WorkflowFile;
  problem?: Problem;
  /** The system refused the read, which can pass without the file changing. */
  retry?: boolean;
}

/** Undefined when the file has gone since the scan. */
export function loadFile(folder: string, found: FoundFile): LoadedFile | undefined {
  const { kind, path } = found;
  try {
    if (kind === 'character' && /\.png$/i.test(path)) return { found, entry: cardInPicture(folder, found) };
    refuseOversize(found);
    const bytes = readFileSync(join(folder, path));
    if (kind === 'wildcard') return { found, choices: parseWildcard(path, bytes) };
    if (kind === 'workflow') return { found, workflow: parseWorkflow(bytes) };
    return { found, entry: createEntry(kind, path, parseEntry(kind, bytes)) };
  } catch (error) {
    if (error instanceof BrokenFile) {
      return { found, problem: { file: path, line: error.line, cause: error.message, type: 'broken' } };
    }
    return codeOf(error) === 'ENOENT' ? undefined : { found, problem: unreadable(path, error), retry: true };
  }
}

/** People also keep plain pictures beside their characters, which are no fault. */
function cardInPicture(folder: string, { path, size }: FoundFile): Entry | undefined {
  if (size > LIBRARY_LIMITS.cardPictureBytes) return undefined;
  const bytes = readFileSync(join(folder, path));
  const card = containerOf(bytes) && readCard(bytes);
  return card && createEntry('character', path, entryOfCard(card));
}

/** Undefined when the indexed content is no longer valid, as can happen after an update of Troupe. */
export function restoreFile(found: FoundFile, content: string): LoadedFile | undefined {
  const { kind, path } = found;
  // Workflows are few, and reading one again holds it to today's checks.
  if (kind === 'workflow') return undefined;
  const data = JSON.parse(content);
  if (kind === 'wildcard') return { found, choices: data };
  if (data === null) return { found };
  // An older index holds a card as it was written.
  if (kind === 'character' && isCard(data)) return undefined;
  return faultsOf(kind, data).length === 0 ? { found, entry: createEntry(kind, path, data) } : undefined;
}

/** What the index keeps of a file that loaded. */
export function contentOf({ entry, choices, workflow }: LoadedFile): string {
  return JSON.stringify(entry?.data ?? choices ?? workflow ?? null);
}

function refuseOversize({ kind, path, size }: FoundFile): void {
  const ofKind = kind === 'wildcard' || kind === 'workflow' ? (`${kind}Bytes` as const) : 'entryBytes';
  const ofYaml = /\.ya?ml$/i.test(path) ? 'yamlBytes' : ofKind;
  const limit = LIBRARY_LIMITS[/\.png$/i.test(path) ? 'workflowPictureBytes' : ofYaml];
  if (size > limit) throw new BrokenFile(`The file is larger than ${limit / MEGABYTE} MB. Shorten or split it.`);
}
