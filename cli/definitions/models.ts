import { type Command, Option } from 'commander';
import { MODEL_STATES, MODEL_TYPES } from '../../core/models/index/model.js';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

const load = (): Promise<typeof import('../commands/models.js')> => import('../commands/models.js');
const typeOption = (): Option => new Option('--type <type>', 'only this type of model').choices(MODEL_TYPES);

export function addModelsCommands(models: Command): void {
  models
    .command('list')
    .description('list or search the models in the folders and on the servers')
    .argument('[words...]', 'words from its names, triggers, tags or base model')
    .addOption(typeOption())
    .option('--trigger <text>', 'part of a trigger word')
    .option('--tag <tag>', 'a whole tag')
    .option('--folder <folder>', 'a folder inside a root, with its subfolders')
    .option('--base-model <name>', 'a base model or a family, such as Pony or sdxl')
    .option('--favourite', 'only favourites')
    .addOption(new Option('--state <state>', 'only models in this state').choices(MODEL_STATES))
    .addOption(new Option('--sort <order>', 'the order').choices(['name', 'uses', 'size']))
    .option(...JSON_FLAG)
    .action(async (words, flags) => (await load()).listModels(settings(), words, flags));

  models
    .command('show')
    .description('print all that is known of one model')
    .argument('<model>', 'a name, an id or a hash')
    .addOption(typeOption())
    .option(...JSON_FLAG)
    .action(async (name, flags) => (await load()).showModel(settings(), name, flags));

  models
    .command('scan')
    .description('look for new, changed and removed files')
    .option('--prune', 'forget models whose drive cannot be reached')
    .option('--metadata', 'also ask the servers about every model that is in no folder')
    .option(...JSON_FLAG)
    .action(async (flags) => (await load()).scanModels(settings(), flags));

  models
    .command('hash')
    .description('compute SHA-256 and AutoV3')
    .argument('[models...]', 'names or ids; without any, all that are not hashed yet')
    .addOption(typeOption())
    .option(...JSON_FLAG)
    .action(async (names, flags) => (await load()).hashModels(settings(), names, flags));

  models
    .command('duplicates')
    .description('find models with the same bytes, weights or file name')
    .option('--no-hash', 'go by the hashes that are known, and compute none')
    .option(...JSON_FLAG)
    .action(async (flags) => (await load()).listDuplicates(settings(), flags));
}
