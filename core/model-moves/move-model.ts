import type { Actor } from '../access/actor.js';
import { withoutExtension } from '../common/model-names.js';
import type { Editor, Write } from '../editing/editor.js';
import type { Data } from '../editing/stored.js';
import type { Entry } from '../library/entry.js';
import { KIND_NAMES } from '../library/kinds.js';
import type { Library } from '../library/library.js';
import { isSection } from '../library/values.js';
import type { Model } from '../models/model.js';
import type { Models } from '../models/models.js';
import type { Destination } from '../models/move.js';

const WEIGHTS = /(?::\s*[+-]?[\d.]+\s*){1,2}$/;

export interface MoveServices {
  models: Models;
  editor: Editor;
  library: Library;
}

/** Moves or renames a model, and rewrites the library entries that name it. */
export async function moveModel(
  { models, editor, library }: MoveServices,
  actor: Actor,
  reference: string,
  to: Destination,
): Promise<{ model: Model; entries: Entry[] }> {
  const old = await models.admin.show(actor, reference);
  const isCheckpoint = old.type === 'checkpoint' || old.type === 'diffusion_model';
  const isIt = (name: string): boolean => models.find(isCheckpoint ? 'checkpoint' : old.type, name)?.id === old.id;
  const entries: Entry[] = [];

  // The index still has the old name while this runs, so names resolve as they did before the move.
  const model = await models.admin.move(actor, old, to, async (name) => {
    if (name === old.name) return;
    const catalogue = library.current();
    const own = isCheckpoint ? catalogue.list('checkpoint').find(({ id }) => isIt(id)) : undefined;
    const swap = (text: string): string => (isIt(text.trim()) ? text.replace(text.trim(), () => name) : text);
    const rewriter = isCheckpoint
      ? inCheckpointSlot(swap)
      : old.type === 'lora'
        ? inLoraText(swap)
        : inEmbeddingText(swap);
    const change = (data: Data): Data => mapTexts(data, [], rewriter) as Data;
    const writes = KIND_NAMES.flatMap((kind) => catalogue.list(kind))
      .filter(({ data }) => JSON.stringify(change(data)) !== JSON.stringify(data))
      .map(({ kind, id }): Write => ({ op: 'change', kind, slug: id, change }));

    if (own) entries.push((await editor.rename(actor, 'checkpoint', own.id, { id: name })).entry);
    try {
      if (writes.length > 0) entries.push(...(await editor.batch(actor, writes)));
    } catch (error) {
      if (own) await editor.rename(actor, 'checkpoint', name, { id: own.id });
      throw error;
    }
  });
  return { model, entries };
}

type Swap = (name: string) => string;
/** `keys` lead from the entry to the text. */
type Rewriter = (text: string, keys: string[]) => string;

function inCheckpointSlot(swap: Swap): Rewriter {
  return (text, [key]) => (key === 'checkpoint' ? swap(text) : text);
}

function inLoraText(swap: Swap): Rewriter {
  const weighted = (text: string): string => {
    const name = text.replace(WEIGHTS, '');
    return swap(name) + text.slice(name.length);
  };
  return (text, keys) => {
    if (keys.at(-1) === 'lora_name') return swap(text);
    const tagged = text.replace(/(?<=<lora:)[^<>]*(?=>)/gi, weighted);
    if (keys.join() !== 'lora') return tagged;
    // A name may have commas of its own.
    return weighted(tagged) === tagged ? tagged.split(',').map(weighted).join(',') : weighted(tagged);
  };
}

function inEmbeddingText(swap: Swap): Rewriter {
  return (text) =>
    text.replace(/(?<=\bembedding:)[^\s,:()]+/g, (name) => (swap(name) === name ? name : withoutExtension(swap(name))));
}

function mapTexts(value: unknown, keys: string[], rewrite: Rewriter): unknown {
  if (typeof value === 'string') return rewrite(value, keys);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, keys, rewrite));
  if (!isSection(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapTexts(item, [...keys, key], rewrite)]));
}
