import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { channelOf, guildOf, OPERATOR } from '../../../../core/base/access/actor.js';
import { createAuditLog } from '../../../../core/base/audit/audit-log.js';
import { DAY_MS } from '../../../../core/base/common/clock.js';
import { newId } from '../../../../core/base/common/ids.js';
import { openDatabase } from '../../../../core/base/db/database.js';
import { createCovers } from '../../../../core/curation/covers/covers.js';
import { createCatalogue } from '../../../../core/library/entries/catalogue.js';
import { DEFAULT_GUILD_SETTINGS } from '../../../../core/planning/guilds/settings-schema.js';
import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';
import { Audiences } from '../../../../core/rendering/gallery/audiences.js';
import { Favourites } from '../../../../core/rendering/gallery/favourites.js';
import { createGallery } from '../../../../core/rendering/gallery/gallery.js';
import { recordImage } from '../../../../core/rendering/gallery/image-records.js';
import { createImageStore } from '../../../../core/rendering/gallery/image-store.js';
import { createPlanner } from '../../../../core/rendering/generation/planner.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import { scratchFolder } from '../../../rig/scratch.js';

const rules = loadContentRules();

export const member = (id, guildId = 'one', ageRestricted = false) => ({
  ...OPERATOR,
  id,
  isOperator: false,
  place: { surface: 'discord', guildId, channelId: 'channel', ageRestricted },
});
export const daysAgo = (days) => Math.round(Date.now() - days * DAY_MS);

/** The gallery's services on a real database and folder, with a short way to put results into them. */
export async function openShelf({ blockedTerms = [] } = {}) {
  const db = await openDatabase(':memory:');
  onTestFinished(() => db.destroy());
  const folder = scratchFolder();
  const images = createImageStore(folder);
  const warnings = [];
  const log = { info() {}, warn: (text) => warnings.push(text), error: (text) => warnings.push(text) };
  const allowsAdult = ({ place }) => place.surface === 'admin' || place.ageRestricted;
  const guilds = { settingsOf: () => ({ ...DEFAULT_GUILD_SETTINGS, blocked_terms: blockedTerms }) };
  const { stillPermits } = createPlanner({
    rules,
    guilds,
    settings: {},
    catalogue: () => createCatalogue({ entries: [] }),
  });
  const gallery = createGallery({
    db,
    images,
    audiences: new Audiences(db),
    allowsAdult,
    stillPermits,
    audit: createAuditLog({ db, log }),
  });

  /** `label` is also the prompt. Only a job that is `done` gets an image. */
  async function add(label, options = {}) {
    const { by = member('ann'), at = Date.now(), status = 'done', delivery = 'delivered', bytes = 10 } = options;
    const [requestId, id] = [newId(), newId()];
    const plan = smallPlan({ positive: label, ...options.plan });
    await db
      .insertInto('requests')
      .values({
        ...{ id: requestId, created_at: at, owner_id: by.id, guild_id: guildOf(by), channel_id: channelOf(by) },
        ...{ actor: JSON.stringify(by), selection: '{}', entries: '[]', label, delivery, delivery_attempts: 0 },
        ...{ private: Number(options.private ?? 0), adult: Number(options.adult ?? 0) },
      })
      .execute();
    await db
      .insertInto('jobs')
      .values({
        ...{ id, request_id: requestId, created_at: at, status, plan: JSON.stringify(plan), failed_on: '[]' },
        ...{ provisional: 0, background: 0, turn: 0, attempts: 1, finished_at: status === 'pending' ? null : at },
      })
      .execute();
    if (status !== 'done') return { id, requestId };
    const image = await images.save(id, new Date(at), Buffer.alloc(bytes), 'png');
    await recordImage(db, { id, requestId, image, plan });
    await db.updateTable('images').set({ created_at: at }).where('id', '=', id).execute();
    return { id, requestId, file: image.file };
  }

  return {
    ...{ db, folder, images, log, warnings, gallery, add },
    favourites: new Favourites({ db, gallery }),
    covers: createCovers({
      db,
      gallery,
      images,
      guilds: { settingsOf: () => DEFAULT_GUILD_SETTINGS },
      planner: { allowsAdult: () => false },
    }),
    exists: (file) => existsSync(join(folder, file)),
    labels: async (actor, query = {}) =>
      (await gallery.search(actor, { limit: 500, ...query })).items.map(({ label }) => label),
  };
}
