import { type APIButtonComponent, type APIEmbed, type APILabelComponent, ButtonStyle } from 'discord.js';
import { customId } from '../../bot/custom-id.js';
import type { Row } from '../../bot/messenger.js';
import { plain } from '../../bot/plain-text.js';
import { button, row, textField } from '../../bot/views/controls.js';
import { textOf } from '../../core/base/common/loose.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Draft } from '../../core/curation/authoring/draft-store.js';
import type { NewEntry } from '../../core/curation/authoring/judge.js';
import { formOf } from '../../core/curation/editing/form.js';
import { KINDS } from '../../core/library/entries/kinds.js';

/** The embeds of a message share 6000 characters. */
const ENTRY_LENGTH = 2600;
const TAGS_LENGTH = 600;

export interface DraftMessage {
  content: string;
  embeds: APIEmbed[];
  components: Row[];
}

export function noticeView(content: string, ...buttons: APIButtonComponent[]): DraftMessage {
  return { content, embeds: [], components: buttons.length > 0 ? [row(...buttons)] : [] };
}

export function writingView(id: string, voice: Voice): DraftMessage {
  return noticeView(voice.say('draft.writing'), button(customId('draft-show', id), voice.say('draft.button.show')));
}

export function draftView({ id, request: { transfer }, entries, tags }: Draft, voice: Voice): DraftMessage {
  const listed = (items: string[]): { tags: string } => ({ tags: plain(items.join(', '), TAGS_LENGTH) });
  const lines = [
    voice.say('draft.ready'),
    transfer && voice.say('draft.moves', { kind: voice.say(`kind.${transfer.kind}`), name: plain(transfer.slug, 200) }),
    !tags.checked && voice.say('draft.unchecked'),
    tags.fixed.length > 0 && voice.say('draft.fixed', listed(tags.fixed.map(({ from, to }) => `${from} → ${to}`))),
    tags.unknown.length > 0 && voice.say('draft.unknown', listed(tags.unknown)),
  ];
  const edits = entries.map(({ kind }, at) =>
    button(customId('draft-edit', id, at), voice.say('draft.button.edit', { kind: voice.say(`kind.${kind}`) })),
  );
  return {
    ...noticeView(
      lines.filter(Boolean).join('\n'),
      button(customId('draft-save', id), voice.say('draft.button.save'), ButtonStyle.Success),
      ...edits,
      button(customId('draft-retry', id), voice.say('draft.button.retry')),
      button(customId('draft-discard', id), voice.say('draft.button.discard'), ButtonStyle.Danger),
    ),
    embeds: entries.map((entry) => embedOf(entry, voice)),
  };
}

function embedOf({ kind, data }: NewEntry, voice: Voice): APIEmbed {
  const { name: _, ...boxes } = formOf(kind, data);
  const { idKey, nameKey } = KINDS[kind];
  const lines = [`${idKey}: ${textOf(data[idKey])}`, ...Object.values(boxes).flatMap((box) => box.split('\n'))];
  const filled = lines.filter((line) => /: \S/.test(line));
  const fits = filled.map((line) => plain(line)).join('\n').length <= ENTRY_LENGTH;
  const room = fits ? ENTRY_LENGTH : Math.floor(ENTRY_LENGTH / filled.length) - 1;
  return {
    title: plain(textOf(data[nameKey]), 200),
    description: filled.map((line) => plain(line, room)).join('\n') || undefined,
    footer: { text: voice.say(`kind.${kind}`) },
  };
}

export function textBox(custom_id: string, label: string, value?: string): APILabelComponent {
  return textField(custom_id, label, { isLong: custom_id !== 'name', value });
}
