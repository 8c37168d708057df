import { channelMention, inlineCode, subtext } from 'discord.js';
import { type Actor, channelOf } from '../core/base/access/actor.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import type { Planner } from '../core/rendering/generation/planner.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import { placeOf } from './actor.js';
import type { View } from './messenger.js';
import type { ResultComposer } from './result-composer.js';

const MAX_CONTENT_LENGTH = 2000;

/** The rules of the server where it was asked for still hold, and those of a direct message come on top. */
export function isPermittedInDm(planner: Planner, { actor, isAdult, jobs }: RequestRecord): boolean {
  const plans = jobs.map(({ plan }) => plan);
  return !isAdult && [actor, inDm(actor)].every((asker) => planner.stillPermits(asker, plans));
}

/** Gives a result that went to the member's direct messages the form that it has there, also when it is redrawn. */
export function withDirectMessages(compose: ResultComposer): ResultComposer {
  return async (request, voice, uploadLimit) => {
    const actor = request.dmChannelId ? inDm(request.actor) : request.actor;
    return signIfDirect(await compose({ ...request, actor }, voice, uploadLimit), request, voice);
  };
}

/** Controls belong to the server and its limits, so they are left out. The id is what a later attempt looks for. */
export function signIfDirect(view: View, { id, actor, dmChannelId }: RequestRecord, voice: Voice): View {
  if (!dmChannelId) return view;
  const reason = voice.say('result.sentDirectly', { channel: channelMention(channelOf(actor) ?? '') });
  const footer = `\n${subtext(`${reason} ${inlineCode(id)}`)}`;
  return { ...view, content: view.content.slice(0, MAX_CONTENT_LENGTH - footer.length) + footer, components: [] };
}

function inDm(actor: Actor): Actor {
  return { ...actor, place: placeOf(null, '', null) };
}
