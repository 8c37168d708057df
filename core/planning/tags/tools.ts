import type { z } from 'zod';
import { parseInput } from '../../base/common/parse-input.js';
import { searchSchema, suggestSchema, type Tag, type TagLookup, type Validation, validateSchema } from './shapes.js';

/** A question about tags, described once for HTTP, MCP and language models. */
export interface TagTool<Input extends z.ZodObject = z.ZodObject, Answer = Tag[] | Validation> {
  name: string;
  description: string;
  input: Input;
  /** Checks the arguments itself, and throws a `UserError` that names what is wrong with them. */
  run(tags: TagLookup, args: unknown): Answer;
}

export const SEARCH_TAGS: TagTool<typeof searchSchema, Tag[]> = {
  name: 'search_tags',
  description: 'Find Danbooru tags by the beginnings of their words. An exact name comes first, then the most used.',
  input: searchSchema,
  run: (tags, args) => tags.search(parseInput(searchSchema, args)),
};

export const VALIDATE_TAGS: TagTool<typeof validateSchema, Validation> = {
  name: 'validate_tags',
  description:
    'Sort tags into valid, deprecated and invalid Danbooru tags, with replacements for aliases and near misses.',
  input: validateSchema,
  run: (tags, args) => tags.validate(parseInput(validateSchema, args).tags),
};

export const SUGGEST_TAGS: TagTool<typeof suggestSchema, Tag[]> = {
  name: 'suggest_tags',
  description: 'Complete an unfinished or misspelt Danbooru tag, the most used first. Deprecated tags are left out.',
  input: suggestSchema,
  run: (tags, args) => tags.suggest(parseInput(suggestSchema, args)),
};

export const TAG_TOOLS: readonly TagTool[] = [SEARCH_TAGS, VALIDATE_TAGS, SUGGEST_TAGS];
