import { KIND_NAMES, KINDS, type Kind } from './kinds.js';

export type FileKind = Kind | 'wildcard' | 'workflow';

const KIND_BY_FOLDER = new Map<string, FileKind>([
  ...KIND_NAMES.map((kind) => [KINDS[kind].folder, kind] as const),
  ['wildcards', 'wildcard'],
  ['workflows', 'workflow'],
]);

/** What a folder at the top of the library holds, or undefined when it is not ours. */
export function kindOfFolder(name: string): FileKind | undefined {
  return KIND_BY_FOLDER.get(name.toLowerCase());
}

export function hasExtensionOf(kind: FileKind, name: string): boolean {
  // A picture may hold a workflow, or a character card.
  if (kind === 'workflow' || kind === 'character') return /\.(?:json|png)$/i.test(name);
  return (kind === 'wildcard' ? /\.(?:txt|ya?ml|json)$/i : /\.json$/i).test(name);
}

/** Hidden files, editors' lock files and the metadata that macOS leaves in archives. */
export function isClutter(name: string): boolean {
  return name.startsWith('.') || name.startsWith('~$') || name === '__MACOSX';
}

/** `wildcards/colours/warm.txt` is `colours/warm`. */
export function nameOfFile(file: string): string {
  return file.slice(file.indexOf('/') + 1, file.lastIndexOf('.'));
}
