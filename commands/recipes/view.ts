import { ButtonStyle, type InteractionReplyOptions, subtext } from 'discord.js';
import { customId } from '../../bot/custom-id.js';
import { plain } from '../../bot/plain-text.js';
import { button, row } from '../../bot/views/controls.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { PhraseKey } from '../../core/base/i18n/phrases.js';
import type { Recipe } from '../../core/comfy/inspect/recipe.js';
import { labelOf, type Match } from '../../core/curation/recipes/match.js';
import type { ShownRecipe } from '../../core/curation/recipes/posted.js';

const MAX_LENGTH = 2000;

/** `args` follow the recipe's key in the id of the Remake button. */
export function recipeMessage(
  { recipe, matches, notes, key }: ShownRecipe,
  args: string[],
  voice: Voice,
): Omit<InteractionReplyOptions, 'flags'> {
  const line = (label: PhraseKey, text: string | undefined, limit: number): string[] =>
    text ? [`**${voice.say(label)}** ${plain(text, limit)}`] : [];
  const state = ({ status }: Match): string => (status === 'ready' ? '' : ` (${voice.say(`recipe.${status}`)})`);
  const { checkpoint } = matches;
  const loras = matches.loras.map((match) => `${labelOf(match.wanted)}:${match.wanted.weight}${state(match)}`);
  const translated = notes.map((note) => voice.translate(note));
  const lines = [
    ...line('info.positive', recipe.positive, 550),
    ...line('info.negative', recipe.negative, 200),
    ...line('recipe.checkpoint', checkpoint && labelOf(checkpoint.wanted) + state(checkpoint), 140),
    ...line('info.loras', loras.join(', '), 300),
    ...line('recipe.settings', settingsOf(recipe), 200),
    ...translated.map((note) => subtext(plain(note, 200))),
  ];
  const more = subtext(voice.say('recipe.more'));
  while ([...lines, more].join('\n').length > MAX_LENGTH && lines.length > 0) lines.pop();
  const remake = (id: string): ReturnType<typeof button> =>
    button(customId('remake', id, ...args), voice.say('recipe.remake'), ButtonStyle.Primary);
  return {
    content: [...lines, more].join('\n'),
    files: [
      { name: 'recipe.json', attachment: Buffer.from(JSON.stringify({ ...recipe, notes: translated }, null, 2)) },
    ],
    components: key ? [row(remake(key))] : [],
  };
}

/** Named as the options of /imagine are, which no language changes. */
function settingsOf({ seed, width, height, steps, cfg, sampler, scheduler, clipSkip, generator }: Recipe): string {
  const named = Object.entries({ seed, steps, cfg, clip_skip: clipSkip })
    .filter(([, value]) => value !== undefined)
    .map((pair) => pair.join(' '));
  return [width && `${width}×${height}`, ...named, sampler, scheduler, generator].filter(Boolean).join(' · ');
}
