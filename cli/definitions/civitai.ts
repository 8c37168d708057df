import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

const TYPE_FLAG = ['--type <type>', 'only lora, checkpoint, diffusion_model or embedding'] as const;
const MODELS = ['[models...]', 'names or ids; without them, all'] as const;

export function addCivitaiCommands(models: Command): void {
  const commands = (): Promise<typeof import('../commands/civitai.js')> => import('../commands/civitai.js');

  models
    .command('identify')
    .description('look models up on Civitai by their hashes')
    .argument(...MODELS)
    .option(...TYPE_FLAG)
    .option('--refresh', 'also ask about those that are identified')
    .option(...JSON_FLAG)
    .action(async (names, flags) => (await commands()).identify(settings(), names, flags));

  models
    .command('link')
    .description('say which version on Civitai a model is')
    .argument('<model>', 'its name or id')
    .argument('<source>', 'a Civitai URL or a version id')
    .option(...JSON_FLAG)
    .action(async (model, source, flags) => (await commands()).link(settings(), model, source, flags));

  models
    .command('updates')
    .description('check Civitai for newer versions')
    .argument(...MODELS)
    .option(...TYPE_FLAG)
    .option(...JSON_FLAG)
    .action(async (names, flags) => (await commands()).updates(settings(), names, flags));

  models
    .command('download')
    .description('download models from Civitai')
    .argument('<sources...>', 'Civitai URLs, version ids or hashes')
    .option('--root <path>', "one of the roots; without it, the first of the model's type")
    .option('--folder <path>', 'a folder inside the root')
    .option(...JSON_FLAG)
    .action(async (sources, flags) => (await commands()).download(settings(), sources, flags));
}
