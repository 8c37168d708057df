import { createHash } from 'node:crypto';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { Database } from '../../base/db/database.js';
import type { ItemOutcome } from '../../base/tasks/task.js';
import { createCatalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import type { ContentRules } from '../../planning/policy/content-rules.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { resolvePlan } from '../../planning/prompt/resolve-plan.js';
import { type ImageStore, sizeOf } from '../../rendering/gallery/image-store.js';
import { extensionOf } from '../../rendering/gallery/media-types.js';
import { JobStore } from '../../rendering/queue/job-store.js';
import { Records } from '../../rendering/queue/records.js';
import { createContext } from '../wardrobes/wardrobe-data.js';
import type { Incoming } from './incoming.js';

/** Anything else, such as SVG under another name, never reaches a decoder. */
const SIGNATURE = /^(?:\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP)/s;

export interface ImageImportOptions {
  db: Database;
  images: ImageStore;
  rules: ContentRules;
}

/** Enters a picture into the gallery as a finished job of the actor's, which no Discord server can see. */
export async function importImage(
  actor: Actor,
  { label, entry, read }: Incoming['images'][number],
  { db, images, rules }: ImageImportOptions,
): Promise<ItemOutcome> {
  const { bytes, modified } = await read();
  const digest = createHash('sha256').update(`${entry?.kind}:${entry?.id}:`).update(bytes).digest('hex');
  // Named by content, so that a second import finds it wherever the folder has moved.
  const requestId = `00${digest.slice(0, 18)}`;
  if (await new Records(db).request(requestId)) return { skipped: 'It was imported before.' };
  const size = SIGNATURE.test(bytes.toString('latin1', 0, 12)) ? await sizeOf(bytes) : undefined;
  if (!size?.width)
    throw new UserError('invalid_request', 'This is no picture, or a damaged one. Replace or delete it.');

  // Sorts by the file's own time, as the ids of rendered images sort by theirs.
  const tick = Math.min(Math.max(modified.getTime(), 0), Date.now()) * 100;
  const id = tick.toString(36).padStart(10, '0') + digest.slice(0, 10);
  const plan = { ...planOf(entry), ...size };
  const isAdult = entry !== undefined && !rules.permitsEntry(entry, { adultAllowed: false });
  const image = await images.save(id, modified, bytes, extensionOf(label));
  await new JobStore(db).insertDone({
    id: requestId,
    createdAt: modified.getTime(),
    actor,
    selection: entry ? { [entry.kind]: entry.id } : {},
    entries: entry ? [entry] : [],
    label: entry?.name ?? 'Imported picture',
    isPrivate: false,
    isAdult,
    ...{ parentId: null, destination: null, messageId: null, dmChannelId: null, delivery: 'none' },
    jobs: [{ id, status: 'done', plan, error: null, image }],
  });
  return { result: 'added' };
}

function planOf(entry: Entry | undefined): RenderPlan {
  return {
    ...resolvePlan({}, '0', createContext(createCatalogue())),
    entries: (entry ? [entry] : []).map(({ data: _, file: __, ...planned }) => planned),
    warnings: ['This picture was imported. Its prompt and settings are only in the file itself.'],
  };
}
