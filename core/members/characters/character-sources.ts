import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { listOf, objectOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { statesChildsAge } from '../../library/entries/card-looks.js';
import type { Portrait } from '../../library/entries/entry.js';
import { MAX_LOOKS } from '../../library/entries/looks.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { type Card, readCard } from '../../library/entries/read-card.js';
import { inertTags } from '../../library/entries/syntax.js';
import { resolveCast } from '../../planning/prompt/cast.js';
import { startResolution } from '../../planning/prompt/context.js';
import { describeSubject, tagsIn } from '../../planning/prompt/description.js';
import { createEntryText } from '../../planning/prompt/entry-text.js';
import type { Mark } from '../../planning/prompt/plan.js';
import { resolveUserText } from '../../planning/prompt/user-text.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Picked, Results } from '../../rendering/generation/results.js';
import { normalisePicture } from '../../rendering/uploads/normalise.js';
import type { CharacterForm } from './character-form.js';

/** What a character is made from, or changed by. */
export interface Source {
  form: Partial<CharacterForm>;
  /** What a card tells beside her looks. It is judged, and not kept. */
  story?: string;
  marks?: Mark[];
  portrait?: Omit<Portrait, 'file'> & { bytes: Buffer };
}

/** A member's file: a picture of her, or a SillyTavern card. */
export async function sourceInFile(bytes: Buffer): Promise<Source> {
  const card = cardIn(bytes);
  const isPicture = !card || containerOf(bytes) !== undefined;
  const picture = isPicture && {
    bytes: await normalisePicture(bytes),
    isChosen: !card,
    isUploaded: true,
    isAdult: false,
  };
  return {
    form: card ? { name: card.name, looks: card.looks } : {},
    story: card?.story,
    marks: card && statesChildsAge(card.story) ? ['minor'] : [],
    portrait: picture || undefined,
  };
}

function cardIn(bytes: Buffer): Card | undefined {
  try {
    return readCard(bytes);
  } catch (error) {
    if (!(error instanceof BrokenFile)) throw error;
    // What is neither a picture nor JSON is refused as a picture.
    if (!containerOf(bytes) && !bytes.subarray(0, 64).includes('{')) return undefined;
    throw new UserError('invalid_request', phrase('character.badCard', { problem: error.message }));
  }
}

/** One of the actor's own results: its description, and the picture as her portrait. */
export async function sourceInResult(
  { planner, results, images }: { planner: Planner; results: Results; images: ImageStore },
  actor: Actor,
  picked: Picked,
): Promise<Source> {
  const { request, job } = picked;
  const selection = results.selectionOf(actor, picked);
  const context = planner.contextFor(actor, request.entries);
  const resolution = startResolution(context, job.plan.seed);
  const asked = { selection, preset: context.catalogue.find('preset', selection.preset ?? '') };
  const [person, another] = resolveCast(asked, resolution).people;
  const ownerIds = [request.actor.id, person.character?.own?.ownerId ?? actor.id];
  if (ownerIds.some((id) => id !== actor.id)) throw new UserError('forbidden', phrase('character.notYourResult'));
  if (another) throw new UserError('invalid_request', phrase('character.severalInResult'));
  if (job.pixelFlag) throw new UserError('content_refused', phrase('pixels.flagged'));
  const bytes = job.image.width > 0 ? await images.read(job.image.file) : undefined;
  if (!bytes) throw new UserError('invalid_request', phrase('character.needsStill'));

  const subject = describeSubject(person, [], createEntryText(asked, resolution), []);
  const { girls = 0, boys = 0 } = subject.participants ?? {};
  const described = [
    girls > 0 && 'female',
    girls === 0 && boys > 0 && 'male',
    ...tagsIn(subject.identity, subject.look),
  ];
  const words = person.character?.own ? [] : resolveUserText(asked, resolution).positive;
  const ownLora = listOf(objectOf((person.look ?? person.character)?.data.lora).lora_name);
  const isUploaded = job.plan.pictures.some(({ uploaded }) => uploaded);
  return {
    form: {
      name: person.character?.own ? person.character.name : '',
      looks: fitting([...described.filter((tag) => tag !== false), ...words]),
      clothes: fitting(tagsIn(subject.clothes)),
      lora: ownLora[0] ?? '',
    },
    marks: planner.marksFrom(actor, { plan: job.plan }),
    portrait: { bytes, isChosen: true, isUploaded, isAdult: request.isAdult },
  };
}

function fitting(tags: string[]): string {
  const text = inertTags(tags).join(', ');
  return text.length <= MAX_LOOKS ? text : text.slice(0, Math.max(text.lastIndexOf(',', MAX_LOOKS), 0));
}
