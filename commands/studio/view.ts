import {
  type APIComponentInContainer,
  type APIContainerComponent,
  type APISelectMenuOption,
  ButtonStyle,
  ComponentType,
  heading,
  subtext,
} from 'discord.js';
import type { Row } from '../../bot/messenger.js';
import { plain } from '../../bot/plain-text.js';
import { button, row, select, textDisplay } from '../../bot/views/controls.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { PhraseKey } from '../../core/base/i18n/phrases.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { isKindTab, mostIn, TABS } from '../../core/members/preferences/picks.js';
import type { Run } from '../../core/members/studio/endless.js';
import type { Offer } from '../../core/members/studio/offers.js';
import type { Panel } from '../../core/members/studio/panels.js';
import type { Sheet } from '../../core/members/studio/sheet.js';
import { CHOICE_LIMIT, shortName } from '../options/short-names.js';
import { controlId, type StudioAction } from './ids.js';
import { labelOf, pageText, pickedText, previewText, runText, summaryLines } from './texts.js';

/** Discord's limit on all the text of a message. */
const TEXT_LIMIT = 4000;
const PREVIEW_LIMIT = 1400;
const CAPTION_LENGTH = 90;

export interface Thumbnail {
  name: string;
  bytes: Buffer;
  isSpoiler: boolean;
}

export interface PanelSubject {
  panel: Panel;
  sheet: Sheet;
  thumbnails: ReadonlyMap<Entry, Thumbnail>;
  run: Run | undefined;
  isPrivate: boolean;
  /** The outcome of the last press, ready to show. */
  notice: string | undefined;
  voice: Voice;
}

export function panelView(subject: PanelSubject): APIContainerComponent {
  const { panel, sheet, run, isPrivate, notice, voice } = subject;
  const summary = summaryLines(panel.draft, sheet.picks, voice);
  const header = [
    heading(voice.say('studio.title'), 3),
    ...(summary.length > 0 ? summary : [voice.say('studio.welcome')]),
    ...(isPrivate ? [subtext(voice.say('studio.private'))] : []),
  ];
  const covers = coverCards(subject);
  const upper = [
    textDisplay(header.join('\n')),
    ...(sheet.showsCovers ? [] : covers),
    tabSelect(subject),
    ...(sheet.showsCovers ? covers : []),
    ...listSelects(subject),
    textDisplay(pageText(panel, sheet, voice)),
    listButtons(subject),
  ];
  const status = [run && runText(run, voice), notice].filter(Boolean).join('\n');
  const room = Math.min(PREVIEW_LIMIT, TEXT_LIMIT - lengthOf(upper) - status.length - 2);
  const lower = [summary.length > 0 && previewText(sheet.preview, room, voice), status].filter(Boolean).join('\n\n');
  return {
    type: ComponentType.Container,
    components: [
      ...upper,
      { type: ComponentType.Separator },
      ...(lower ? [textDisplay(lower)] : []),
      mainButtons(subject),
    ],
  };
}

/** The page's entries, or else those of the chosen entries that have a cover. */
function coverCards({ sheet, thumbnails, voice }: PanelSubject): APIComponentInContainer[] {
  const cards = sheet.showsCovers
    ? sheet.offers
    : [...thumbnails.keys()].map((entry) => ({ entry, label: entry.name }));
  return cards.map(({ entry, label }) => {
    const caption = plain(label, CAPTION_LENGTH) || '…';
    const thumbnail = entry && thumbnails.get(entry);
    if (!thumbnail) return textDisplay(caption);
    return {
      type: ComponentType.Section,
      components: [textDisplay(`${caption}\n${subtext(voice.say(`kind.${entry.kind}`))}`)],
      accessory: {
        type: ComponentType.Thumbnail,
        media: { url: `attachment://${thumbnail.name}` },
        spoiler: thumbnail.isSpoiler,
      },
    };
  });
}

function tabSelect({ panel, sheet, voice }: PanelSubject): Row {
  const options = TABS.map((tab) => ({
    value: tab,
    label: voice.say(`studio.tab.${tab}`),
    description: truncate(pickedText(tab, sheet.picks, voice) || voice.say(`studio.hint.${tab}`), CHOICE_LIMIT),
    default: tab === panel.tab,
  }));
  return select(controlId('tab', panel), voice.say('studio.tabs'), options);
}

function listSelects({ panel, sheet, voice }: PanelSubject): Row[] {
  const { tab } = panel;
  const offers = [...sheet.specials, ...sheet.offers];
  const options = offers.map((offer) => ({ ...optionOf(offer, labelOf(tab, offer, voice)), default: offer.isChosen }));
  const list = (action: StudioAction, key: PhraseKey, given: APISelectMenuOption[], range?: [number, number]): Row[] =>
    given.length > 0 ? [select(controlId(action, panel), voice.say(key), given, range)] : [];

  if (tab === 'mine')
    return [...list('load', 'studio.pick.mine', options), ...list('forget', 'studio.forget', options)];
  if (tab === 'fields') return list('pick', 'studio.pick.fields', options, [0, options.length]);
  if (mostIn(tab, panel.draft) === 1) return list('pick', 'studio.pick.one', options, [0, 1]);
  const picks = sheet.picks.filter(({ slot }) => slot === tab);
  const allOnPage = picks.every(({ value }) => offers.some((offer) => offer.value === value));
  const removable = picks.map(({ value, offer }) => optionOf({ value }, labelOf(tab, offer, voice)));
  return [
    ...list('pick', 'studio.pick.several', options, [0, options.length]),
    ...list('remove', 'studio.remove', allOnPage ? [] : removable),
  ];
}

function listButtons({ panel, sheet, voice }: PanelSubject): Row {
  const { tab, search, draft } = panel;
  const { page, pages, showsCovers } = sheet;
  const control = (action: StudioAction, key: PhraseKey, isEnabled: boolean, ...args: (string | number)[]): Button => ({
    ...button(controlId(action, panel, ...args), voice.say(key)),
    disabled: !isEnabled,
  });
  const hasChoice =
    tab === 'fields' ? Object.keys(draft.switches).length > 0 : sheet.picks.some(({ slot }) => slot === tab);
  // Both wrap round, which makes the end of a long list one press away.
  return row(
    control('page', 'control.previous', pages > 1, (page + pages - 1) % pages, 'back'),
    control('page', 'control.next', pages > 1, (page + 1) % pages),
    search ? control('all', 'studio.showAll', true) : control('search-form', 'studio.search', tab !== 'aspect'),
    control('covers', showsCovers ? 'studio.hideCovers' : 'studio.showCovers', isKindTab(tab), Number(!showsCovers)),
    control('clear', 'studio.clear', hasChoice),
  );
}

function mainButtons({ panel, run, voice }: PanelSubject): Row {
  return row(
    button(controlId('generate', panel), voice.say('studio.generate'), ButtonStyle.Primary),
    button(controlId('words-form', panel), voice.say('studio.words')),
    run?.state === 'running'
      ? button(controlId('stop', panel), voice.say('studio.endless.stop'), ButtonStyle.Danger)
      : button(controlId('endless-form', panel), voice.say('studio.endless')),
    button(controlId('save-form', panel), voice.say('studio.save')),
    button(controlId('reset', panel), voice.say('studio.reset')),
  );
}

type Button = ReturnType<typeof button>;

function optionOf({ value, detail }: Pick<Offer, 'value' | 'detail'>, label: string): APISelectMenuOption {
  const line = (words: string): string => truncate(words.replace(/\s+/g, ' ').trim(), CHOICE_LIMIT);
  // Long names often differ only at the end.
  const description = label.length > CHOICE_LIMIT ? `…${label.slice(1 - CHOICE_LIMIT).toWellFormed()}` : detail;
  return { value: shortName(value), label: line(label) || '…', description: line(description ?? '') || undefined };
}

function lengthOf(components: readonly APIComponentInContainer[]): number {
  return components.reduce((sum, part) => {
    if (part.type === ComponentType.Section) return sum + lengthOf(part.components);
    return sum + (part.type === ComponentType.TextDisplay ? part.content.length : 0);
  }, 0);
}
