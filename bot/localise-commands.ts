import { ApplicationCommandType, Locale } from 'discord.js';
import { truncate } from '../core/base/common/text.js';
import { languageOf } from '../core/base/i18n/phrasebook.js';
import type { Services } from '../core/services.js';
import type { Command } from './command.js';

const MENU_NAME_LIMIT = 32;
const TEXT_LIMIT = 100;
const LOCALES = Object.values(Locale);

/** What a command, an option and a choice have in common. */
interface Worded {
  name: string;
  type?: number;
  description?: string;
  options?: readonly Worded[];
  choices?: readonly Worded[];
}

/** Everything in the commands' definitions that a translation may reword. Names that members type stay English. */
export function commandTexts(commands: readonly Command[]): string[] {
  const textsOf = (item: Worded): string[] => [
    item.description || item.name,
    ...(item.options ?? item.choices ?? []).flatMap(textsOf),
  ];
  return [...new Set(commands.flatMap(({ definition }) => textsOf(definition)))];
}

/** The same commands, with their descriptions in every language that has a translation. */
export function localiseCommands(
  commands: readonly Command[],
  services: Pick<Services, 'phrasebook' | 'log'>,
): Command[] {
  const describers = LOCALES.map((locale) => [locale, services.phrasebook.describerFor(locale)] as const);
  reportUnused(commands, services);

  function localise<Item extends Worded>(item: Item, limit = TEXT_LIMIT): Item {
    const field = item.description ? 'description' : 'name';
    const english = item.description || item.name;
    const wordings = describers.flatMap(([locale, describe]) => {
      const text = describe(english);
      return text === english ? [] : [[locale, truncate(text, limit)]];
    });
    return {
      ...item,
      ...(wordings.length > 0 && { [`${field}_localizations`]: Object.fromEntries(wordings) }),
      ...(item.options && { options: item.options.map((option) => localise(option)) }),
      ...(item.choices && { choices: item.choices.map((choice) => localise(choice)) }),
    };
  }

  return commands.map((command) => {
    const isMenu = command.definition.type === ApplicationCommandType.Message;
    return { ...command, definition: localise(command.definition, isMenu ? MENU_NAME_LIMIT : TEXT_LIMIT) };
  });
}

function reportUnused(commands: readonly Command[], { phrasebook, log }: Pick<Services, 'phrasebook' | 'log'>): void {
  const texts = new Set(commandTexts(commands));
  const spoken = new Set(LOCALES.flatMap((locale) => [locale.toLowerCase(), languageOf(locale)]));
  for (const [locale, translation] of phrasebook.translations) {
    if (!spoken.has(locale)) {
      log.warn(`Discord has no locale "${locale}", so that translation is not used. It has ${LOCALES.join(', ')}.`);
    }
    const unknown = [...translation.commands.keys()].filter((text) => !texts.has(text));
    if (unknown.length > 0) {
      log.warn(`The "${locale}" translation rewords what no command says: ${truncate(JSON.stringify(unknown), 500)}`);
    }
  }
}
