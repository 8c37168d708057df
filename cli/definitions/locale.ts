import type { Command } from 'commander';
import type { Services } from '../../core/services.js';
import { report } from '../output.js';

export function addLocaleCommand(program: Command): void {
  program.command('locale').description('print the English text as a file to translate').action(printCatalogue);
}

async function printCatalogue(): Promise<void> {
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
