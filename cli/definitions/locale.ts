import type { Command } from 'commander';
import { UserError } from '../../core/base/common/errors.js';
import type { Services } from '../../core/services.js';
import { report } from '../output.js';

export function addLocaleCommand(program: Command): void {
  program
    .command('locale')
    .description("print Troupe's text as a file to translate or correct")
    .argument('[language]', 'one that ships with Troupe, such as de. Without it, English')
    .action(printCatalogue);
}

async function printCatalogue(language: string | undefined): Promise<void> {
  if (language && !/^en\b/i.test(language)) return printShipped(language);
  const [{ ENGLISH }, { commandTexts }, { englishCommands }] = await Promise.all([
    import('../../core/base/i18n/english/index.js'),
    import('../../bot/localise-commands.js'),
    import('../../commands/index.js'),
  ]);
  // No handler runs here, so the commands get services that do nothing, and no home or server is needed.
  const idle: unknown = new Proxy(() => idle, { get: () => idle });
  const texts = commandTexts(englishCommands(idle as Services));
  report({ json: true }, { ...ENGLISH, commands: Object.fromEntries(texts.map((text) => [text, text])) }, () => []);
}

async function printShipped(language: string): Promise<void> {
  const { readShipped, SHIPPED_LOCALES } = await import('../../core/library/translations/shipped.js');
  const shipped = readShipped(language.replace('_', '-'));
  if (!shipped) {
    throw new UserError('not_found', `Troupe ships ${SHIPPED_LOCALES.join(', ')}. For another, translate the English.`);
  }
  report({ json: true }, { ...shipped.phrases, commands: Object.fromEntries(shipped.commands) }, () => []);
}
