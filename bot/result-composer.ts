import { messageLink, subtext } from 'discord.js';
import { guildOf } from '../core/base/access/actor.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import { isClip } from '../core/planning/prompt/plan.js';
import { canVary } from '../core/rendering/generation/derive.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import type { Services } from '../core/services.js';
import { type FileParts, filesFor } from './attachments.js';
import type { Row, View } from './messenger.js';
import { plain } from './plain-text.js';
import { composeSet, composeSheet } from './sheet-composer.js';
import { resultText } from './views/result.js';
import { resultControls, retryButton, type Target } from './views/result-buttons.js';

/** Builds the message for an ended request, with its images fitted under `uploadLimit` each. */
export type ResultComposer = (request: RequestRecord, voice: Voice, uploadLimit: number) => Promise<View>;

export function createResultComposer(
  services: FileParts & Pick<Services, 'records' | 'sweeps' | 'steps' | 'contests'>,
): ResultComposer {
  const { images, guilds, records, sweeps, steps, contests } = services;

  function controlsFor({ id, actor, jobs }: RequestRecord, canEnter: boolean, voice: Voice): Row[] {
    const [first, second] = jobs.filter(({ image }) => image);
    if (!first) return jobs.some(({ status }) => status === 'failed') ? [retryButton(id, voice)] : [];
    const target: Target = [id, second ? '' : first.id];
    const { plan, image } = first;
    const isStill = Boolean(image?.width) && !isClip(plan);
    const isDescribed = canVary(plan);
    const canSaveCharacter = isStill && !plan.subjects && guilds.settingsOf(guildOf(actor)).own_characters;
    const able = { isStill, canVary: isStill && isDescribed, canSwap: isDescribed, canSaveCharacter, canEnter };
    return resultControls(target, { ...able, steps: isStill ? steps.offered(actor, plan) : [] }, voice);
  }

  async function linkToParent({ parentId }: RequestRecord): Promise<string | undefined> {
    const parent = parentId ? await records.request(parentId) : undefined;
    const place = parent?.actor.place;
    if (!parent?.messageId || parent.isPrivate || parent.dmChannelId || place?.surface !== 'discord') return undefined;
    return messageLink(place.channelId, parent.messageId, place.guildId ?? '@me');
  }

  return async (request, voice, uploadLimit) => {
    const whole = { ...request, isAdult: request.isAdult || request.jobs.some(({ pixelFlag }) => pixelFlag) };
    const sheet =
      (await composeSheet(sweeps, whole, voice, uploadLimit)) ?? (await composeSet(images, whole, voice, uploadLimit));
    if (sheet) return sheet;
    const { jobs, isAdult, actor } = request;
    const stored = jobs.flatMap(({ id, image, pixelFlag }) =>
      image ? { id, file: image.file, isAdult: isAdult || Boolean(pixelFlag) } : [],
    );
    const files = await filesFor(services, stored, { guildId: guildOf(actor), uploadLimit });
    const notice = files.length < stored.length ? `\n${voice.say('result.notPosted')}` : '';
    const contest = await contests.standingOf(request);
    const entered = contest.note ? `\n${subtext(plain(voice.translate(contest.note), 200))}` : '';
    const content = resultText(request, voice, await linkToParent(request)) + notice + entered;
    return { content, components: controlsFor(request, contest.isOpen, voice), files };
  };
}
