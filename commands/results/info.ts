import { codeBlock } from 'discord.js';
import type { Controls } from '../../bot/command.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { writeLoraList } from '../../core/planning/prompt/lora-text.js';
import { type RenderPlan, shownPlan } from '../../core/planning/prompt/plan.js';
import { withoutLocalPaths } from '../../core/rendering/gallery/local-paths.js';
import type { Omission, Repeat } from '../../core/rendering/generation/repeat.js';
import type { Services } from '../../core/services.js';
import { SELECTION_OPTIONS } from '../options/selection-options.js';
import { pickImage } from './pick.js';

/** With the other lines at their longest, this keeps the message under Discord's 2,000 characters. */
const MAX_INLINE_COMMAND = 700;
const MAX_HINTS_LENGTH = 250;
const MAX_OMISSIONS_LENGTH = 250;

export function infoControls({ results, tags }: Pick<Services, 'results' | 'tags'>): Controls {
  return {
    async info(call): Promise<void> {
      const picked = await pickImage(call, results, 'info');
      if (!picked) return;
      const plan: RenderPlan = JSON.parse(withoutLocalPaths(JSON.stringify(picked.job.plan)));
      const repeat = results.repeat(call.actor, picked);
      const command = withoutLocalPaths(commandFor(repeat));
      const caveats = showCaveats(repeat, plan, call.voice);
      const attachment = Buffer.from(JSON.stringify({ command, ...shareable(plan) }, null, 2));
      const { prompt = '', negative = '' } = picked.request.selection;
      const hints = showHints(tags.hintsFor(call.actor, `${prompt}\n${negative}`), call.voice);
      const room = MAX_INLINE_COMMAND - hints.length - caveats.length;
      const content = [...describe(plan, call.voice), hints, showCommand(command, room, call.voice), caveats]
        .filter(Boolean)
        .join('\n');
      await replyPrivately(call.interaction, { content, files: [{ name: 'plan.json', attachment }] });
    },
  };
}

function describe(plan: RenderPlan, voice: Voice): string[] {
  const { sampler, scheduler, steps, cfg, width, height, seed } = plan;
  const loras = writeLoraList(plan.loras);
  const line = (label: 'positive' | 'negative' | 'loras', text: string, limit: number): string[] =>
    text ? [`**${voice.say(`info.${label}`)}** ${plain(text, limit)}`] : [];
  const settings = { checkpoint: plan.checkpoint ?? '', sampler, scheduler, steps, cfg, width, height, seed };
  return [
    ...line('positive', plan.positive, 550),
    ...line('negative', plan.negative, 200),
    ...line('loras', loras, 150),
    plain(voice.say('info.settings', settings), 220),
  ];
}

function commandFor({ selection, strength }: Repeat): string {
  const options = SELECTION_OPTIONS.flatMap((name) => {
    const value = [selection[name] ?? []].flat().join(', ').replace(/\s+/g, ' ').trim();
    return value ? `${name}:${value}` : [];
  });
  return ['/imagine', ...options, ...(strength === undefined ? [] : [`strength:${strength}`])].join(' ');
}

function showCaveats(
  { leftOut, isRefused }: Repeat,
  { sampler, scheduler, clipSkip }: RenderPlan,
  voice: Voice,
): string {
  const values = { sampler, scheduler, clipSkip: clipSkip ?? 0 };
  const name = (omission: Omission): string =>
    omission === 'sampler' || omission === 'scheduler' || omission === 'clipSkip'
      ? voice.say(`info.without.${omission}`, { value: values[omission] })
      : voice.say(`info.without.${omission}`);
  const names = plain(voice.list(leftOut.map(name)), MAX_OMISSIONS_LENGTH);
  return [names && `**${voice.say('info.leftOut')}** ${names}`, isRefused && voice.say('info.refused')]
    .filter(Boolean)
    .join('\n');
}

function showHints(hints: { written: string; meant: string }[], voice: Voice): string {
  const text = hints.map(({ written, meant }) => `${written} → ${meant}`).join(', ');
  return text && `**${voice.say('tags.didYouMean')}** ${plain(text, MAX_HINTS_LENGTH)}`;
}

function showCommand(command: string, room: number, voice: Voice): string {
  // Nothing can be escaped inside a code block, so a member's backticks could end it.
  const fitsInline = command.length <= room && !/`|<@|@everyone|@here/.test(command);
  return fitsInline ? `**${voice.say('info.command')}**${codeBlock(command)}` : voice.say('info.commandInFile');
}

/** Without what is the operator's business: where files are kept, and the inside of a custom workflow. */
function shareable(plan: RenderPlan): object {
  const shown = shownPlan(plan);
  const noFiles = { file: undefined, mask: undefined };
  return {
    ...shown,
    source: shown.source && { ...shown.source, ...noFiles },
    pictures: plan.pictures.map((picture) => ({ ...picture, ...noFiles })),
    customWorkflow: undefined,
  };
}
