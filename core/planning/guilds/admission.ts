import { type Actor, guildOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { isInForce } from '../../base/audit/bans-in-force.js';
import { systemClock } from '../../base/common/clock.js';
import { type ErrorCode, UserError } from '../../base/common/errors.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Settings } from '../../base/settings/schema.js';
import { allowanceOf, weightOf } from './allowance.js';
import type { Guilds } from './guilds.js';
import {
  assertCooledDown,
  assertRoomToWait,
  assertWithinDay,
  assertWithinMinutes,
  type Left,
  leftOf,
} from './quota.js';
import { spentBy } from './spending.js';

/** Refusals by a rule. Other errors are slips of the hand, and their sentences may quote whatever was typed. */
const RECORDED: readonly ErrorCode[] = ['content_refused', 'forbidden', 'queue_full'];
const WINDOW_MS = 60_000;
const MAX_PER_WINDOW = 5;
/** Room for two of the API's largest requests. */
const NAMED_KEY = { max_waiting: 40, daily_images: null, daily_gpu_minutes: null, cooldown_seconds: 0 };
/** In pictures of 1024×1024 at 25 steps. It holds for one request where no quota of GPU time does. */
const MOST_WORK = 64;

export interface Demand {
  count: number;
  /** Of each image, once they are planned. */
  prices?: readonly { images: number; ms: number }[];
  work?: number;
  /** It may be longer than the waiting limit, if the member has nothing else waiting. */
  isSet?: boolean;
  background: boolean;
  /** Everybody's. */
  unfinished: readonly { ownerId: string; background: boolean }[];
}

/** Who may ask for images, where, and how many. */
export interface Admission {
  /** Refuses a banned member, and one outside the server's allowed channels or roles. */
  assertWelcome(actor: Actor): Promise<void>;
  /** The waiting limit, the daily quota and the cooldown. Sound only while no other job can be accepted. */
  assertAffordable(actor: Actor, demand: Demand): Promise<void>;
  /** The most images that one request could ever be granted. */
  largestCount(actor: Actor): number;
  /** The same, within what is left of the day. At least 1, so that asking for it gets the reason. */
  affordableCount(actor: Actor): Promise<number>;
  /** What is left of each daily quota that applies. */
  leftToday(actor: Actor): Promise<Left>;
  weightOf(actor: Actor): number;
  noteRefusal: RefusalLog;
}

export interface AdmissionOptions {
  db: Database;
  guilds: Guilds;
  audit: AuditLog;
  settings: Pick<Settings, 'TROUPE_ROLE_WEIGHTS' | 'TROUPE_MAX_GUILD_WEIGHT'>;
}

export function createAdmission({ db, guilds, audit, settings }: AdmissionOptions): Admission {
  function allowanceFor(actor: Actor): ReturnType<typeof allowanceOf> {
    return actor.place.surface === 'admin' ? NAMED_KEY : allowanceOf(guilds.settingsOf(guildOf(actor)), rolesOf(actor));
  }

  async function obstacleFor(actor: Actor): Promise<'admit.banned' | 'admit.role' | 'admit.channel' | undefined> {
    const { id, place } = actor;
    if (place.surface !== 'discord' || place.guildId === null) return undefined;
    const ban = await db
      .selectFrom('bans')
      .select('user_id')
      .where('guild_id', '=', place.guildId)
      .where('user_id', '=', id)
      .where(isInForce())
      .executeTakeFirst();
    if (ban) return 'admit.banned';
    const { allowed_channel_ids: channels, allowed_role_ids: roles } = guilds.settingsOf(place.guildId);
    if (roles.length > 0 && !rolesOf(actor).some((role) => roles.includes(role))) return 'admit.role';
    return channels.length > 0 && !channels.includes(place.parentId ?? place.channelId) ? 'admit.channel' : undefined;
  }

  function largestCount(actor: Actor): number {
    const guild = guilds.settingsOf(guildOf(actor));
    return actor.isOperator ? guild.max_count : Math.min(guild.max_count, allowanceFor(actor).max_waiting);
  }

  async function leftToday(actor: Actor): ReturnType<Admission['leftToday']> {
    const limits = allowanceFor(actor);
    if (actor.isOperator || (limits.daily_images === null && limits.daily_gpu_minutes === null)) return {};
    return leftOf(limits, await spentBy(db, { ownerId: actor.id, guildId: guildOf(actor) }, Date.now()));
  }

  return {
    largestCount,
    leftToday,
    affordableCount: async (actor) =>
      Math.max(Math.min(largestCount(actor), (await leftToday(actor)).images ?? Infinity), 1),
    noteRefusal: createRefusalLog(audit),
    weightOf: (actor) =>
      weightOf(
        guilds.settingsOf(guildOf(actor)),
        rolesOf(actor),
        settings.TROUPE_ROLE_WEIGHTS,
        settings.TROUPE_MAX_GUILD_WEIGHT,
      ),

    async assertWelcome(actor): Promise<void> {
      const obstacle = await obstacleFor(actor);
      if (obstacle) throw new UserError('forbidden', phrase(obstacle));
    },

    async assertAffordable(actor, demand): Promise<void> {
      const { count, prices, work = 0, isSet, background, unfinished } = demand;
      if (actor.isOperator) return;
      const { max_waiting, daily_images, daily_gpu_minutes: minutes, cooldown_seconds } = allowanceFor(actor);
      if (minutes === null && work > MOST_WORK && actor.place.surface === 'discord')
        throw new UserError('forbidden', phrase('admit.tooMuchWork'));
      const sum = (key: 'images' | 'ms'): number | undefined => prices?.reduce((total, price) => total + price[key], 0);
      const now = Date.now();
      const spender = { ownerId: actor.id, guildId: guildOf(actor) };
      const spent =
        daily_images !== null || minutes !== null || cooldown_seconds > 0 ? await spentBy(db, spender, now) : [];
      if (daily_images !== null) assertWithinDay(daily_images, spent, sum('images') ?? count, now);
      if (minutes !== null) assertWithinMinutes(minutes, spent, sum('ms') ?? 0, now);
      if (background) return;
      assertCooledDown(cooldown_seconds, spent, now);
      const waiting = unfinished.filter((job) => job.ownerId === actor.id && !job.background).length;
      assertRoomToWait(max_waiting, waiting, isSet ? Math.min(count, max_waiting) : count);
    },
  };
}

/** Everyone holds @everyone, whose id is the server's, though Discord does not always list it. */
function rolesOf(actor: Actor): string[] {
  const guildId = guildOf(actor);
  return guildId === null ? actor.roleIds : [...actor.roleIds, guildId];
}

type RefusalLog = (actor: Actor, error: unknown) => Promise<void>;

/** Records a refusal's sentence, once, and never the prompt. A sentence quotes only terms of the lists, and names. */
function createRefusalLog(audit: AuditLog): RefusalLog {
  const seen = new WeakSet<UserError>();
  const counts = new Map<string, number>();
  let windowStart = Number.NEGATIVE_INFINITY;

  return async (actor, error) => {
    if (!(error instanceof UserError) || !RECORDED.includes(error.code) || seen.has(error)) return;
    seen.add(error);
    if (systemClock.elapsed() - windowStart >= WINDOW_MS) {
      windowStart = systemClock.elapsed();
      counts.clear();
    }
    // Counted by code, so that running into a cooldown does not hide a refusal of content.
    const key = [guildOf(actor), actor.id, error.code].join();
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if (count <= MAX_PER_WINDOW) await audit.record(actor, `refused.${error.code}`, error.message);
  };
}
