import { type Command, Option } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

const CATEGORY_FLAG = ['--category <name>', 'general, artist, copyright, character or meta'] as const;

export function addTagsCommands(program: Command): void {
  const tags = program.command('tags').description("work with Danbooru's tags");
  tags
    .command('import')
    .description('fill the tag index from CSV lists or a danbooru-mcp tags.db')
    .argument('<files...>', 'lists of tags, aliases and implications')
    .option('--add', 'keep the tags that the index has')
    .addOption(new Option('--as <kind>', 'what a list of pairs holds').choices(['aliases', 'implications']))
    .option(...JSON_FLAG)
    .action(async (files, flags) => (await import('../commands/tags-fill.js')).importFiles(settings(), files, flags));

  tags
    .command('sync')
    .description("fill the tag index from Danbooru's API, going on where the last try stopped")
    .option('--rate <number>', 'requests a second, at most 10', '1')
    .option(...JSON_FLAG)
    .action(async (flags) => (await import('../commands/tags-fill.js')).sync(settings(), flags));

  tags
    .command('search')
    .description('find tags by the beginnings of their words')
    .argument('<query...>', 'words, "phrases", AND, OR and NOT')
    .option('--limit <number>', '1 to 200 (default: 20)')
    .option(...CATEGORY_FLAG)
    .option(...JSON_FLAG)
    .action(async (words, flags) => (await import('../commands/tags-ask.js')).search(settings(), words, flags));

  tags
    .command('suggest')
    .description('complete an unfinished or misspelt tag')
    .argument('<partial...>', 'the beginning of a tag')
    .option('--limit <number>', '1 to 50 (default: 10)')
    .option(...CATEGORY_FLAG)
    .option(...JSON_FLAG)
    .action(async (words, flags) => (await import('../commands/tags-ask.js')).suggest(settings(), words, flags));

  tags
    .command('validate')
    .description('sort tags into valid, deprecated and invalid ones')
    .argument('<tags...>', 'one tag each, or several separated by commas')
    .option(...JSON_FLAG)
    .action(async (given, flags) => (await import('../commands/tags-ask.js')).validate(settings(), given, flags));
}
