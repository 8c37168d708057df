import type { Command } from 'commander';
import type { Services } from '../core/services/services.js';
import { report } from './output.js';

export function addLocaleCommand(program: Command): void {
  program.command('locale').description('print the English text as a file to translate').action(printCatalogue);
}

async function printCatalogue(): Promise<void> {
  const [{ ENGLISH }, { commandTexts }, { englishCommands }] = await Promise.all([
    import('../core/phrases/english/index.js'),
    import('../bot/localise-commands.js'),
    import('../commands/index.js'),
  ]);
  // Only handlers use the services, and none runs here, so this needs no home, settings or server.
  const texts = commandTexts(englishCommands({} as Services));
  report({ json: true }, { ...ENGLISH, commands: Object.fromEntries(texts.map((text) => [text, text])) }, () => []);
}
