import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { takesReferences, workflowFor } from '../workflows/by-purpose.js';
import type { Cast } from './cast.js';
import { namesCheckpoint } from './checkpoint.js';
import type { Resolution } from './context.js';
import { withoutMarkup } from './grammar.js';
import type { PlanPicture } from './plan.js';
import type { Renderer } from './renderer.js';
import type { Request } from './slots.js';
import { tagsOf } from './tags.js';

export interface Portraits {
  pictures: PlanPicture[];
  /** Tells the model which picture is who. */
  introduction: string[];
  /** The workflow to render with instead, because the usual one takes no references. */
  workflow?: string;
}

const NONE: Portraits = { pictures: [], introduction: [] };

/** The portraits that the characters are drawn from. Where no workflow takes them, words serve. */
export function resolvePortraits(
  cast: Cast,
  bearers: readonly Entry[],
  { request, renderer }: { request: Request; renderer: Renderer },
  { context, warnings }: Resolution,
): Portraits {
  if (cast.portraits === 'never' || context.hasPictures) return NONE;
  const shown = cast.people.flatMap(({ character }) => {
    const portrait = character && (character.own?.portrait ?? context.covers?.get(character.id));
    if (!character || !portrait || (portrait.isAdult && !context.adultAllowed)) return [];
    return cast.portraits === 'asked' || (portrait.isChosen && !bearers.includes(character))
      ? { character, portrait }
      : [];
  });
  const isTaken = shown.length > 0 && renderer.workflow && takesReferences(renderer.workflow, shown.length);
  if (!isTaken) {
    const keepsWorkflow = shown.length === 0 || request.selection.workflow || request.preset?.data.workflow;
    const model = namesCheckpoint(request) ? (renderer.checkpoint?.file ?? renderer.name) : undefined;
    const other = keepsWorkflow ? undefined : workflowFor({ purpose: 'edit', pictures: shown.length, model }, context);
    if (!other && cast.portraits === 'asked')
      warnings.add(phrase(shown.length > 0 ? 'plan.noReferences' : 'plan.noPortrait'));
    return { ...NONE, workflow: other?.id };
  }

  const nameOf = ({ name }: Entry): string => tagsOf(name).flatMap(withoutMarkup).join(' ');
  return {
    pictures: shown.map(({ character, portrait: { file, isUploaded } }) => ({
      role: 'reference',
      file,
      strength: 1,
      uploaded: isUploaded,
      portraitOf: character.id,
    })),
    introduction: [
      ...shown.map(({ character }, at) => `Picture ${at + 1} shows ${nameOf(character)}.`),
      'Draw a new picture, and keep each face and hairstyle as it is shown.',
    ],
  };
}
