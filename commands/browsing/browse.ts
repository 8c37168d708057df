import { ButtonStyle, SlashCommandBuilder, subtext } from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import type { Row } from '../../bot/messenger.js';
import { plain } from '../../bot/plain-text.js';
import { button, row, select, textField } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import { listOf, objectOf } from '../../core/base/common/loose.js';
import { wellFormed } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { KIND_NAMES, KINDS } from '../../core/library/entries/kinds.js';
import { nameWithOwner } from '../../core/library/own/own-catalogue.js';
import { loraCard } from '../../core/members/autocomplete/lora-cards.js';
import { checkpointFamily } from '../../core/planning/prompt/model-facts.js';
import type { Services } from '../../core/services.js';
import { inFull } from '../options/selection-options.js';
import { shortName } from '../options/short-names.js';
import { type Card, lastPageOf, onPage, pageNumber, pager, showPage, THUMBNAIL_SIDE } from './cards.js';
import { atRandom } from './random.js';

/** A search, or an entry's id, travels in a custom id of 100 characters. */
const ROOM_IN_ID = 60;
/** These show nothing by themselves, so Generate tries them on a random character. */
const NEED_A_SUBJECT: readonly Browsed[] = ['lora', 'outfit', 'action', 'style', 'detailer', 'checkpoint'];

/** `checkpoint` shows what the servers have, with or without an entry. */
const SHELVES = [...KIND_NAMES, 'lora'] as const;
type Browsed = (typeof SHELVES)[number];

interface Shelf {
  kind: Browsed;
  page: number;
  query: string;
}

const definition = new SlashCommandBuilder()
  .setName('browse')
  .setDescription('Look through the library')
  .addStringOption((option) =>
    option
      .setName('kind')
      .setDescription('What to look through')
      .addChoices(SHELVES.map((kind) => ({ name: `${kind}s`, value: kind }))),
  )
  .addStringOption((option) =>
    option.setName('search').setDescription('Only names like this').setMaxLength(ROOM_IN_ID),
  );

export function browse(services: Services): Command {
  const { planner, suggestions, covers } = services;

  async function cardOf({ actor, voice }: SlashCall | ControlCall, entry: Entry): Promise<Card> {
    const summary = plain(summaryOf(entry), 200);
    const id = customId('browseMake', entry.kind, shortName(entry.id, ROOM_IN_ID));
    return {
      text: [`**${plain(nameWithOwner(entry), 150)}**`, summary && subtext(summary)].filter(Boolean).join('\n'),
      button: button(id, voice.say('browse.generate'), ButtonStyle.Primary),
      picture: await covers.thumbnail(actor, entry, THUMBNAIL_SIDE),
    };
  }

  async function modelCard(call: SlashCall | ControlCall, kind: 'checkpoint' | 'lora', file: string): Promise<Card> {
    const { actor, voice } = call;
    const context = planner.contextFor(actor);
    const entry = kind === 'checkpoint' ? context.workflows?.entryOf(file) : undefined;
    const lora = kind === 'lora' ? await loraCard(services, actor, file).catch(ignoreRefusal) : undefined;
    const family = kind === 'lora' ? lora?.baseModel : checkpointFamily(file, context)?.name;
    const title = kind === 'lora' ? (lora?.title ?? file) : suggestions.checkpointLabel(file);
    const summary = plain([family, ...(lora?.triggers ?? [])].filter(Boolean).join(' · '), 200);
    const id = lora ? customId('tryLora', lora.id) : customId('browseMake', kind, shortName(file, ROOM_IN_ID));
    const preview =
      typeof lora?.preview === 'object' ? { bytes: lora.preview.bytes, isAdult: lora.preview.isMature } : undefined;
    return {
      text: [`**${plain(title, 150)}**`, summary && subtext(summary)].filter(Boolean).join('\n'),
      button: button(id, voice.say('browse.generate'), ButtonStyle.Primary),
      picture: entry ? await covers.thumbnail(actor, entry, THUMBNAIL_SIDE) : preview,
    };
  }

  /** Each makes its card when its page is shown. */
  async function itemsOf(call: SlashCall | ControlCall, { kind, query }: Shelf): Promise<(() => Promise<Card>)[]> {
    const { actor } = call;
    if (kind === 'lora' || (kind === 'checkpoint' && planner.contextFor(actor).models)) {
      return (await suggestions.allModels(actor, `${kind}s`, query)).map((file) => () => modelCard(call, kind, file));
    }
    return (await suggestions.allEntries(actor, kind, query)).map((entry) => () => cardOf(call, entry));
  }

  function show(call: SlashCall | ControlCall, shelf: Shelf): Promise<void> {
    const { kind, page: wanted, query } = shelf;
    const { voice } = call;
    return showPage(call, async () => {
      const entries = await itemsOf(call, shelf);
      const last = lastPageOf(entries.length);
      // The library may have shrunk since the button was made.
      const page = Math.min(wanted, last);
      const heading = [
        `### ${voice.say('browse.title', { kinds: pluralOf(kind, voice), count: entries.length })}`,
        query && voice.say('browse.searched', { query: plain(query) }),
        entries.length === 0 && voice.say(query ? 'browse.noMatch' : 'browse.empty'),
        last > 0 && subtext(voice.say('swap.page', { page: page + 1, pages: last + 1 })),
      ];
      return {
        heading: heading.filter(Boolean).join('\n'),
        cards: await Promise.all(onPage(entries, page).map((card) => card())),
        controls: [
          kindMenu(kind, voice),
          row(
            ...pager((to) => customId('browse', kind, to, query), page, page < last, voice),
            button(customId('browseAsk', kind, query), voice.say('browse.search')),
          ),
        ],
      };
    });
  }

  return {
    definition: definition.toJSON(),
    slash(call): Promise<void> {
      const { options } = call.interaction;
      return show(call, shelfOf(options.getString('kind'), options.getString('search') ?? ''));
    },
    controls: {
      browse(call): Promise<void> {
        const [kind, page, ...query] = call.args;
        return show(call, shelfOf(kind, query.join(':'), page));
      },
      browseKind: (call) =>
        show(call, shelfOf(call.interaction.isStringSelectMenu() ? call.interaction.values[0] : null, '')),
      browseAsk: askForSearch,
      browseFind(call): Promise<void> {
        const { interaction, args } = call;
        return show(
          call,
          shelfOf(args[0], interaction.isModalSubmit() ? interaction.fields.getTextInputValue('query') : ''),
        );
      },
      async browseMake({ interaction, args: [written, ...id], ...call }): Promise<void> {
        if (!interaction.isButton()) return;
        const kind = kindOf(written);
        const context = planner.contextFor(call.actor);
        const subject = atRandom(NEED_A_SUBJECT.includes(kind) ? ['character'] : [], context);
        const selection = { ...subject, [kind]: inFull(kind, id.join(':'), context) };
        await call.orders.place({ ...call, interaction }, { selection });
      },
    },
  };
}

async function askForSearch({ interaction, voice, args: [kind = '', ...query] }: ControlCall): Promise<void> {
  if (!interaction.isButton()) return;
  const input = { max_length: ROOM_IN_ID, value: query.join(':') || undefined };
  await interaction.showModal({
    custom_id: customId('browseFind', kind),
    title: voice.say('browse.search'),
    components: [textField('query', voice.say('browse.searchField'), input)],
  });
}

function kindMenu(current: Browsed, voice: Voice): Row {
  const options = SHELVES.map((kind) => ({ label: pluralOf(kind, voice), value: kind, default: kind === current }));
  return select(customId('browseKind'), voice.say('browse.kind'), options);
}

function shelfOf(kind: string | null | undefined, query: string, page?: string): Shelf {
  return { kind: kindOf(kind), page: pageNumber(page), query: wellFormed(query.trim().slice(0, ROOM_IN_ID)) };
}

function kindOf(written: string | null | undefined): Browsed {
  return SHELVES.find((kind) => kind === written) ?? 'character';
}

function ignoreRefusal(error: unknown): undefined {
  if (error instanceof UserError) return undefined;
  throw error;
}

function pluralOf(kind: Browsed, voice: Voice): string {
  return voice.say(`kinds.${kind}s`);
}

/** The entry's own prompt text, which is also what the content rules judged before it was offered. */
function summaryOf({ kind, data }: Entry): string {
  const [section] = Object.keys(KINDS[kind].sections);
  const texts = section ? Object.values(objectOf(data[section])) : [data.positive, data.prompt, data.base_positive];
  return texts.flatMap(listOf).join(', ');
}
