import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS, LORA_KINDS } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import type { Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import { unknownEntry } from '../editing/changeset.js';
import { describeModel, keysFromModel } from './model-brief.js';
import { MAX_NAME_LENGTH } from './shape.js';
import type { Brief } from './writer.js';

export const MAX_DESCRIPTION_LENGTH = 4000;
const MAX_SOURCE_LENGTH = 6000;

const text = (limit: number): z.ZodString => z.string().trim().max(limit).overwrite(wellFormed);

export const feedbackSchema = text(MAX_DESCRIPTION_LENGTH);

export const draftRequestSchema = z.strictObject({
  kind: z.enum(KIND_NAMES).describe('What to write. A character comes with an outfit'),
  description: text(MAX_DESCRIPTION_LENGTH).optional().describe('What it should be, in your own words'),
  name: text(MAX_NAME_LENGTH).optional().describe('Its name, if the LLM is not to choose one'),
  model: text(LIMITS.name).optional().describe('Its LoRA, or for a checkpoint its file'),
  look: text(LIMITS.name).optional().describe('A look to make the character from'),
  transfer: z
    .strictObject({ kind: z.enum(KIND_NAMES), slug: text(LIMITS.name) })
    .optional()
    .describe('An entry to rewrite as this kind. Approving moves it'),
});

export type DraftRequest = z.infer<typeof draftRequestSchema>;

/** The look or the transferred entry that a request starts from, as the library has it now. */
export function sourceOf({ look, transfer }: DraftRequest, library: Library): Entry | undefined {
  const named = transfer ?? (look && { kind: 'look' as const, slug: look });
  if (!named) return undefined;
  const entry = library.current().find(named.kind, named.slug);
  if (entry) return entry;
  throw unknownEntry(named.kind, named.slug);
}

export async function briefFor(request: DraftRequest, library: Library, models: Models): Promise<Brief> {
  assertCoherent(request);
  const { kind, description, name, transfer } = request;
  const source = sourceOf(request, library);
  const model = request.model ? modelFor(request, models) : undefined;
  const { lora, tags, ...told } = source?.data ?? {};
  return {
    kind,
    material: [
      description ?? '',
      name ? `The ${kind} is called ${name}.` : '',
      source ? `Make it from this ${source.kind}:\n${truncate(JSON.stringify(told), MAX_SOURCE_LENGTH)}` : '',
      model ? await describeModel(model, models) : '',
    ].filter(Boolean),
    fixed: {
      ...((name || source) && { [KINDS[kind].nameKey]: name || source?.name }),
      // A transfer keeps these by itself.
      ...(source && !transfer && { lora, tags }),
      ...(source?.adult && { nsfw: true }),
      ...(source?.minor && { minor: true }),
      ...(model && keysFromModel(model)),
    },
    alongside: source ? [source] : [],
    dressed: !transfer,
  };
}

function assertCoherent({ kind, description, model, look, transfer }: DraftRequest): void {
  const refuse = (sentence: Sentence): never => {
    throw new UserError('invalid_request', sentence);
  };
  if (look && (kind !== 'character' || transfer)) refuse(phrase('draft.lookForCharacter'));
  if (transfer && (transfer.kind === kind || ![kind, transfer.kind].every((end) => LORA_KINDS.includes(end)))) {
    refuse(phrase('editing.noTransfer', { kinds: LORA_KINDS.join(', ') }));
  }
  if (KINDS[kind].idIsPath && !model) refuse(phrase('draft.needsModel'));
  if (model && !KINDS[kind].idIsPath && !KINDS[kind].hasLora) refuse(phrase('draft.takesNoModel', { kind }));
  if (!description && !model && !look && !transfer) refuse(phrase('draft.needsDescription'));
}

function modelFor({ kind, model: name = '' }: DraftRequest, models: Models): Model {
  const model = models.find(KINDS[kind].idIsPath ? 'checkpoint' : 'lora', name);
  if (model) return model;
  throw new UserError('unknown_model', phrase('draft.unknownModel', { name }));
}
