import type { Actor } from '../../base/access/actor.js';
import { spellingsOf } from '../../base/common/model-names.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Named } from '../../library/renames/move.js';
import type { Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import type { Destination } from '../../models/index/move.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';
import type { Editor } from './editor.js';

export interface MoveServices {
  models: Models;
  editor: Editor;
  queue: RenderQueue;
}

/** Moves or renames a model, and rewrites what names it. */
export async function moveModel(
  { models, editor, queue }: MoveServices,
  actor: Actor,
  reference: string,
  to: Destination,
): Promise<{ model: Model; entries: Entry[] }> {
  const old = await models.admin.show(actor, reference);
  const kind = old.type === 'diffusion_model' ? 'checkpoint' : old.type;
  const named = (id: string): Named => ({ kind, id, spellings: spellingsOf(id) });
  const isNamedBy = (name: string): boolean => models.find(kind, name)?.id === old.id;
  let entries: Entry[] = [];

  // The index still has the old name while this runs, so names resolve as they did before the move.
  const model = await models.admin.move(actor, old, to, async (name, alongside) => {
    if (name === old.name) return;
    const from = { ...named(old.name), isNamedBy, isOneName: isNamedBy };
    entries = await editor.followModel(actor, { from, to: named(name) }, alongside);
    await queue.rereadPlans();
  });
  return { model, entries };
}
