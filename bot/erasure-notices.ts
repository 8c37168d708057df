import { RECORD_DAYS } from '../core/members/moderation/moderation.js';
import type { Erasure } from '../core/members/privacy/privacy.js';
import type { Services } from '../core/services.js';
import { readDestination } from './destination.js';
import { isRefusal } from './discord-errors.js';
import { type Messenger, routesTo } from './messenger.js';

/** Tells a member that their data is deleted: where they asked, or else in a direct message. */
export async function sendErasureNotice(
  { phrasebook, messenger }: Pick<Services, 'phrasebook'> & { messenger: Messenger },
  { id, memberId, images, destination: stored }: Erasure,
): Promise<void> {
  const destination = readDestination(stored);
  if (!destination) return;
  const voice = phrasebook.voiceFor(destination.locale);
  const content = `${voice.say('mydata.deleted', { count: images })}\n${voice.say('mydata.kept', { days: RECORD_DAYS })}`;
  const view = { content, components: [] };
  const [route] = routesTo(destination, null, true);
  if (route && (await messenger.edit(route, view).catch(ignoreRefusal))) return;
  const channelId = await messenger.openDm(memberId).catch(ignoreRefusal);
  if (channelId) await messenger.post(channelId, view, id).catch(ignoreRefusal);
}

function ignoreRefusal(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
}
