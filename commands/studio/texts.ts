import { bold, subtext } from 'discord.js';
import { plain } from '../../bot/plain-text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Sentence } from '../../core/base/i18n/phrases.js';
import { type Picks, SLOTS, type Tab, WORD_KEYS } from '../../core/members/preferences/picks.js';
import type { Run } from '../../core/members/studio/endless.js';
import type { Offer } from '../../core/members/studio/offers.js';
import type { Panel } from '../../core/members/studio/panels.js';
import type { Picked, Preview, Sheet } from '../../core/members/studio/sheet.js';
import { isNone, isRandom } from '../../core/planning/prompt/slots.js';

const LINE_LENGTH = 90;
const NOTE_LENGTH = 160;
const SENTENCE_LENGTH = 300;

export function labelOf(tab: Tab, offer: Offer | undefined, voice: Voice): string {
  if (!offer) return voice.say('studio.unavailable');
  if (tab === 'fields') return fieldLabel(offer.value);
  if (isRandom(offer.value)) return voice.say('studio.random');
  return isNone(offer.value) ? voice.say('studio.none') : offer.label;
}

export function pickedText(tab: Tab, picks: readonly Picked[], voice: Voice): string {
  return voice.list(picks.flatMap(({ slot, offer }) => (slot === tab ? labelOf(tab, offer, voice) : [])));
}

/** The mix so far, a line for each part. Empty when nothing has been chosen. */
export function summaryLines({ words, switches }: Picks, picks: readonly Picked[], voice: Voice): string[] {
  const switched = (isOn: boolean): string[] => {
    const fields = Object.keys(switches)
      .filter((field) => switches[field] === isOn)
      .map(fieldLabel)
      .join(', ');
    return fields ? [voice.say(isOn ? 'studio.switchedOn' : 'studio.switchedOff', { fields })] : [];
  };
  const parts: [string, string | undefined][] = [
    ...SLOTS.map((slot): [string, string] => [voice.say(`studio.tab.${slot}`), pickedText(slot, picks, voice)]),
    [voice.say('studio.tab.fields'), [...switched(false), ...switched(true)].join('; ')],
    ...WORD_KEYS.map((key): [string, string | undefined] => [
      voice.say(key === 'prompt' ? 'studio.words' : `edit.${key}`),
      words[key],
    ]),
  ];
  return parts.flatMap(([name, value]) => (value ? `${bold(name)} · ${plain(value, LINE_LENGTH)}` : []));
}

export function pageText({ tab, search }: Panel, { page, pages, total }: Sheet, voice: Voice): string {
  const values = { page: page + 1, pages, total, search: plain(search, LINE_LENGTH) };
  if (total > 0) return subtext(voice.say(search ? 'studio.pageOfSearch' : 'studio.page', values));
  if (search) return voice.say('studio.noMatch', values);
  return voice.say(tab === 'fields' || tab === 'mine' ? `studio.empty.${tab}` : 'studio.empty');
}

/** The prompt gives way so that the whole fits in `room` characters. */
export function previewText(preview: Preview, room: number, voice: Voice): string {
  if ('refusal' in preview) return warning(preview.refusal.phrase, voice);
  const { positive, width, height, checkpoint, warnings } = preview.plan;
  const facts = [`${width}×${height}`, checkpoint?.replace(/^.*\/|\.\w+$/g, ''), voice.say('studio.previewNote')];
  const notes = [facts.filter(Boolean).join(' · '), ...warnings.slice(0, 1).map(voice.translate)];
  const head = `${bold(voice.say('studio.preview'))}\n> `;
  const tail = notes.map((note) => `\n${subtext(plain(note, NOTE_LENGTH))}`).join('');
  return head + plain(positive || '…', Math.max(1, room - head.length - tail.length)) + tail;
}

export function runText({ state, made, cap, error }: Run, voice: Voice): string {
  return voice.say(`studio.run.${state}`, { made, cap, reason: plain(voice.translate(error ?? ''), NOTE_LENGTH) });
}

export function warning(sentence: Sentence, voice: Voice): string {
  return `⚠️ ${plain(voice.translate(sentence), SENTENCE_LENGTH)}`;
}

function fieldLabel(field: string): string {
  return field.replace('special::', '').replace('::', ': ').replaceAll('_', ' ');
}
