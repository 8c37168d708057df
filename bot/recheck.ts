import type { RequestRecord } from '../core/rendering/queue/records.js';
import type { Services } from '../core/services.js';
import type { Channels } from './channels.js';

/** Whether the content rules still let a request be shown in a channel. Rejects while Discord cannot be asked. */
export type Recheck = (request: RequestRecord, channelId: string) => Promise<boolean>;

export function createRecheck({ planner, channels }: Pick<Services, 'planner'> & { channels: Channels }): Recheck {
  return async ({ actor, isAdult, jobs }, channelId) => {
    const plans = jobs.map(({ plan }) => plan);
    if (!isAdult) return planner.stillPermits(actor, plans);
    const place = (await channels.look(channelId))?.place;
    return (
      place !== undefined &&
      planner.allowsAdult({ ...actor, place }) &&
      planner.stillPermits({ ...actor, place }, plans)
    );
  };
}
