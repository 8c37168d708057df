import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Actor } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { DAY_MS, HOUR_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { ignoreMissing } from '../../base/common/files.js';
import { newId } from '../../base/common/ids.js';
import type { Home } from '../../base/home/home.js';
import { phrase } from '../../base/i18n/phrases.js';
import { Journal, type JournalOptions } from '../../base/outbox/journal.js';
import { carrySpending, forgetLapsedSpending } from '../../planning/guilds/spending.js';
import { countImagesOf } from '../../rendering/gallery/image-records.js';
import { createDepartures, type DepartureOptions, type Departures } from './departures.js';
import { eraseMember } from './erase.js';
import { type MemberData, rowsAbout } from './export.js';

const EXPORT_PAUSE_MS = 60_000;

export interface Erasure {
  id: string;
  memberId: string;
  images: number;
  /** Whatever the surface needs to tell the member. */
  destination?: unknown;
}

/** A member's say over their own data, in all servers at once. The admin key may act for anyone. */
export interface Privacy {
  export(actor: Actor, memberId: string): Promise<MemberData>;
  /** Resolves once all is deleted. If Troupe stops before that, the next start carries on. */
  erase(actor: Actor, memberId: string): Promise<{ images: number }>;
  /**
   * The same for the actor's own data, in the background. `sayBegun` is called once the deletion is certain, and
   * `destination` comes back in the notice that it is done.
   */
  beginErasing(actor: Actor, destination: unknown, sayBegun: () => Promise<unknown>): Promise<void>;
  /** Throwing means "try again later". */
  sendNoticesWith(sender: (erasure: Erasure) => Promise<unknown>): void;
  isInGalleries(actor: Actor, memberId: string): Promise<boolean>;
  setInGalleries(actor: Actor, memberId: string, isIncluded: boolean): Promise<void>;
  departures: Departures;
}

export type PrivacyOptions = DepartureOptions & JournalOptions & { audit: AuditLog; home: Pick<Home, 'images'> };

export function createPrivacy(options: PrivacyOptions): Privacy {
  const { db, audit, guilds, records, home } = options;
  const uploadsOf = (id: string): string => join(home.images, 'inputs', id);
  const erasures = new Journal<Erasure>(options, { name: "deletion of a member's data", finish: finishErasing });
  const notices = new Journal<Erasure>(options, { name: 'notice of a deletion', finish: (done) => sendNotice(done) });
  let sendNotice: (erasure: Erasure) => Promise<unknown> = () => Promise.reject(new Error('the bot is not running'));
  /** A notice that the deletion is done must not be covered by the one that it has begun. */
  let sayingBegun: Promise<unknown> = Promise.resolve();
  const exportedLately = new Set<string>();
  options.background.every(HOUR_MS, () => forgetLapsedSpending(db));

  async function record(actor: Actor, action: string, memberId: string): Promise<void> {
    if (actor.id !== memberId) await audit.record(actor, action, memberId, null);
  }

  async function carryQuotas(memberId: string): Promise<void> {
    const lately = await records.origins({ ownerId: memberId, since: Date.now() - DAY_MS });
    for (const guildId of new Set(lately.map((request) => request.guildId))) {
      const settings = guilds.settingsOf(guildId);
      const hasQuota = [settings, ...Object.values(settings.roles)].some(
        (limits) => limits.daily_images || limits.daily_gpu_minutes,
      );
      if (hasQuota) await carrySpending(db, { ownerId: memberId, guildId });
    }
  }

  async function addErasure(actor: Actor, memberId: string, destination?: unknown): Promise<Erasure> {
    assertMayActFor(actor, memberId);
    const erasure = { id: newId(), memberId, images: await countImagesOf(db, memberId), destination };
    await erasures.add(erasure);
    await record(actor, 'member.erased', memberId);
    return erasure;
  }

  async function finishErasing(erasure: Erasure, signal: AbortSignal): Promise<void> {
    const { memberId, destination } = erasure;
    await carryQuotas(memberId);
    await eraseMember(options, memberId, signal);
    await rm(uploadsOf(memberId), { recursive: true, force: true });
    if (!destination) return;
    await sayingBegun;
    await notices.add(erasure);
    void notices.catchUp();
  }

  return {
    departures: createDepartures(options),

    async export(actor, id): Promise<MemberData> {
      assertMayActFor(actor, id);
      if (actor.id === id) {
        if (exportedLately.has(id)) throw new UserError('queue_full', phrase('mydata.tooSoon'));
        exportedLately.add(id);
        setTimeout(() => exportedLately.delete(id), EXPORT_PAUSE_MS).unref();
      }
      const data = await rowsAbout(db, id);
      const uploads = (await readdir(uploadsOf(id)).catch(ignoreMissing)) ?? [];
      if (uploads.length > 0) data.uploads = uploads.map((file) => ({ file }));
      await record(actor, 'member.exported', id);
      return { member_id: id, exported_at: new Date().toISOString(), data };
    },

    async erase(actor, id): Promise<{ images: number }> {
      const { images } = await addErasure(actor, id);
      return erasures.inTurn(async () => ({ images }));
    },

    async beginErasing(actor, destination, sayBegun): Promise<void> {
      const saying = addErasure(actor, actor.id, destination).then(sayBegun);
      sayingBegun = Promise.allSettled([sayingBegun, saying]).then(() => undefined);
      await saying;
      void erasures.catchUp();
    },

    sendNoticesWith(sender): void {
      sendNotice = sender;
    },

    async isInGalleries(actor, id): Promise<boolean> {
      assertMayActFor(actor, id);
      return !(await db.selectFrom('gallery_opt_outs').selectAll().where('user_id', '=', id).executeTakeFirst());
    },

    async setInGalleries(actor, id, isIncluded): Promise<void> {
      assertMayActFor(actor, id);
      if (isIncluded) await db.deleteFrom('gallery_opt_outs').where('user_id', '=', id).execute();
      else await db.replaceInto('gallery_opt_outs').values({ user_id: id }).execute();
      await record(actor, isIncluded ? 'member.opted_in' : 'member.opted_out', id);
    },
  };
}

function assertMayActFor(actor: Actor, memberId: string): void {
  // The id also names a folder that is deleted.
  if (!/^\d{15,20}$/.test(memberId)) {
    throw new UserError('invalid_request', "A member's id is the 15 to 20 digits that Discord's Copy User ID gives.");
  }
  if (actor.id !== memberId && !(actor.isOperator && actor.place.surface === 'admin')) {
    throw new UserError('forbidden', phrase('access.operatorsOnly'));
  }
}
