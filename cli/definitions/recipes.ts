import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

const RECIPE = ['<recipe>', "a stored recipe's id, a picture or a .recipe.json"] as const;

export function addRecipesCommands(program: Command): void {
  const recipes = program.command('recipes').description('keep, share and remake the recipes of pictures');
  const reading = (): Promise<typeof import('../commands/recipes-read.js')> => import('../commands/recipes-read.js');
  const tasks = (): Promise<typeof import('../commands/recipes-tasks.js')> => import('../commands/recipes-tasks.js');

  recipes
    .command('list')
    .description('list the stored recipes, with what they lack')
    .argument('[words...]', "of the title, the tags, the prompt or a model's name")
    .option('--tag <tag>', 'only those with this tag')
    .option(...JSON_FLAG)
    .action(async (words, flags) => (await reading()).listRecipes(settings(), words, flags));

  recipes
    .command('show')
    .description('show a recipe, and which of its models there are')
    .argument(...RECIPE)
    .option(...JSON_FLAG)
    .action(async (recipe, flags) => (await reading()).showRecipe(settings(), recipe, flags));

  recipes
    .command('import')
    .description('store the recipes of pictures and .recipe.json files')
    .argument('<sources...>', 'folders, files or links')
    .option('-r, --recursive', 'look in subfolders too')
    .option('--tags <tags>', 'for each new recipe, separated by commas')
    .option(...JSON_FLAG)
    .action(async (sources, flags) => (await tasks()).importRecipes(settings(), sources, flags));

  recipes
    .command('export')
    .description("write recipes as LoRA Manager's .recipe.json and .webp")
    .argument('[ids...]', 'all of them, unless given')
    .requiredOption('-o, --output <folder>', 'where to write them')
    .option('--overwrite', 'replace files that exist')
    .option(...JSON_FLAG)
    .action(async (ids, flags) => (await reading()).exportRecipes(settings(), ids, flags));

  recipes
    .command('remake')
    .description('render a recipe again')
    .argument(...RECIPE)
    .option('-o, --output <path>', 'the file or folder to save the image in')
    .option(...JSON_FLAG)
    .action(async (recipe, flags) =>
      (await import('../commands/recipes-remake.js')).remakeRecipe(settings(), recipe, flags),
    );

  recipes
    .command('download')
    .description('download the missing LoRAs of recipes from Civitai')
    .argument('[ids...]', 'stored recipes')
    .option('--all', 'of every stored recipe')
    .option(...JSON_FLAG)
    .action(async (ids, flags) => (await tasks()).downloadLoras(settings(), ids, flags));
}
