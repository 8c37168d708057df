import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import { type Actor, guildOf } from '../../base/access/actor.js';
import type { Tables } from '../../base/db/tables.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { TOKENS } from './search-index.js';

export interface Viewer {
  actor: Actor;
  allowsAdult: boolean;
  /** Today's content rules of the viewer's place. Without it, no plan is judged. */
  permits?: (plan: RenderPlan) => boolean;
  /** Whether the viewer could see an image where it was posted. */
  sees?: (imageId: string) => Promise<boolean>;
  /** What is found will be shown to others, so the actor's own images get no exception. */
  publicOnly?: boolean;
}

const eb = expressionBuilder<Tables, 'images'>();

/** The rule of who may see an image. */
export function visibleTo({ actor, allowsAdult, publicOnly }: Viewer): Expression<SqlBool> {
  const isOwn = eb('owner_id', '=', actor.id);
  const isPublic = eb('private', '=', 0);
  const guildId = guildOf(actor);
  const rules: Expression<SqlBool>[] = [];
  if (!allowsAdult) rules.push(eb('adult', '=', 0));
  const isUnflagged = eb('pixel_flag', 'is', null);
  if (publicOnly) rules.push(isPublic, isUnflagged, eb('unlisted', '=', 0));
  if (actor.place.surface !== 'admin' || !actor.isOperator) {
    rules.push(isUnflagged.or('pixel_flag', '=', 'doubtful'), isOwn.or('unlisted', '=', 0));
  }
  if (guildId !== null) rules.push(eb('guild_id', '=', guildId), eb.or([isPublic, isOwn]));
  else if (actor.place.surface !== 'admin') rules.push(eb('guild_id', 'is', null), isOwn);
  else if (!actor.isOperator) rules.push(isOwn);
  return eb.and(rules);
}

/** Leaves out flagged images, and members who opted out of galleries: those of each row, or the one `ownerId`. */
export function listedFor({ actor, publicOnly }: Viewer, ownerId?: string): Expression<SqlBool> {
  if (actor.place.surface === 'admin') return eb.and([]);
  const owner = ownerId ? eb.val(ownerId) : eb.ref('owner_id');
  const takesPart = eb(owner, 'not in', eb.selectFrom('gallery_opt_outs').select('user_id'));
  const isListed = ownerId ? takesPart : takesPart.and('pixel_flag', 'is', null);
  return publicOnly ? isListed : eb.or([isListed, eb(owner, '=', actor.id)]);
}

/** `visibleTo` as parts of an FTS5 query. They only save time: the rule itself is applied to whatever they find. */
export function scopeOf({ actor, allowsAdult, publicOnly }: Viewer): string[] {
  const guildId = guildOf(actor);
  if (guildId !== null) {
    const audiences = (publicOnly ? [null] : [null, actor.id]).flatMap((privateTo) =>
      (allowsAdult ? ([0, 1] as const) : ([0] as const)).map((adult) => TOKENS.audience(guildId, privateTo, adult)),
    );
    return [`(${audiences.join(' OR ')})`];
  }
  if (actor.place.surface !== 'admin') return [TOKENS.guild(null), TOKENS.owner(actor.id)];
  return actor.isOperator ? [] : [TOKENS.owner(actor.id)];
}
