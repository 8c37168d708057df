import { Command } from 'commander';
import { troupeVersion } from '../core/base/common/version.js';
import { addAuthoringCommands } from './definitions/authoring.js';
import { addBackupCommands } from './definitions/backup.js';
import { addCivitaiCommands } from './definitions/civitai.js';
import { addHealthCommands } from './definitions/health.js';
import { addInspectCommands } from './definitions/inspect.js';
import { addLibraryMovesCommands } from './definitions/library-moves.js';
import { addLocaleCommand } from './definitions/locale.js';
import { addMcpCommands } from './definitions/mcp.js';
import { addModelsCommands } from './definitions/models.js';
import { addRecipesCommands } from './definitions/recipes.js';
import { addTagsCommands } from './definitions/tags.js';
import { addWorkflowsCommands } from './definitions/workflows.js';
import { JSON_FLAG } from './output.js';
import { selectionFrom, withSelectionFlags } from './selection-flags.js';
import { settings } from './settings.js';

/** Each action imports its own module, so that a quick command does not load Discord, Fastify or the queue. */
export function createProgram(): Command {
  const program = new Command('troupe')
    .description('A Discord bot that renders your library of characters on ComfyUI')
    .version(troupeVersion())
    .showHelpAfterError('Add --help to see how the command is used.');

  program
    .command('start')
    .description('run the bot, the admin API and the queue')
    .action(async () => (await import('./commands/start.js')).start(settings()));

  addHealthCommands(program);

  program
    .command('worker')
    .description('render for a Troupe on another machine, through Redis')
    .action(async () => (await import('./commands/worker.js')).worker(settings()));

  withSelectionFlags(program.command('imagine'))
    .description('render a selection and save the image')
    .option('-o, --output <file>', 'where to save it')
    .option(...JSON_FLAG)
    .action(async (words, flags) =>
      (await import('./commands/imagine.js')).imagine(settings(), selectionFrom(words, flags), flags),
    );

  withSelectionFlags(program.command('prompt'))
    .description('show the prompt that a selection gives')
    .option(...JSON_FLAG)
    .action(async (words, flags) =>
      (await import('./commands/prompt.js')).prompt(settings(), selectionFrom(words, flags), flags),
    );

  const library = program.command('library').description('work with the library');
  library
    .command('check')
    .description('report broken files, duplicate ids and dangling references')
    .option('--tags', 'also list tags that Danbooru does not have')
    .option(...JSON_FLAG)
    .action(async (flags) => (await import('./commands/library-check.js')).checkLibrary(settings(), flags));

  addLocaleCommand(program);
  addLibraryMovesCommands(library);
  addBackupCommands(program);
  addWorkflowsCommands(
    program.command('workflows').description('work with the workflows of the library and the servers'),
  );

  const models = program.command('models').description('work with the model index');
  addModelsCommands(models);
  addCivitaiCommands(models);
  addInspectCommands(program);
  addRecipesCommands(program);
  addTagsCommands(program);
  addMcpCommands(program);
  addAuthoringCommands(library);
  return program;
}
