import { z } from 'zod';
import type { Actor } from '../../base/access/actor.js';
import { inertTags } from '../../library/entries/syntax.js';
import { MAX_NAME_LENGTH } from '../../planning/tags/spelling.js';
import type { Tags } from '../../planning/tags/tags.js';
import { TAG_TOOLS } from '../../planning/tags/tools.js';
import type { Tool } from './conversation.js';

const WEIGHTED = /^(\(+)[^()]+?((?::\s*[\d.]+)?\)+)$/;

export interface TagReport {
  /** False when there is no tag index. */
  checked: boolean;
  fixed: { from: string; to: string }[];
  /** Unknown or deprecated, with nothing to put in their place. */
  unknown: string[];
}

/** The tag index as one piece of writing sees it. Without an index it has no tools and corrects nothing. */
export interface Vocabulary {
  tools: Tool[];
  /** What `correct` has found so far. */
  report: TagReport;
  /** Replaces aliases and slips, and keeps the rest. */
  correct(written: string[]): string[];
}

export function vocabularyFor(actor: Actor, tags: Tags): Vocabulary {
  const report: TagReport = { checked: tags.isAvailable(), fixed: [], unknown: [] };
  if (!report.checked) return { tools: [], report, correct: (written) => written };
  const lookup = tags.lookupFor(actor);

  function corrected(tag: string): string {
    if (tag.length <= MAX_NAME_LENGTH && lookup.validate([tag]).valid.length > 0) return tag;
    const [meant] = inertTags(tags.hintsFor(actor, tag)[0]?.meant);
    if (!meant) {
      if (!report.unknown.includes(tag)) report.unknown.push(tag);
      return tag;
    }
    const [, opening = '', closing = ''] = WEIGHTED.exec(tag) ?? [];
    const to = opening + meant + closing;
    if (!report.fixed.some(({ from }) => from === tag)) report.fixed.push({ from: tag, to });
    return to;
  }

  return {
    report,
    correct: (written) => [...new Set(written.map(corrected))],
    tools: TAG_TOOLS.map(({ name, description, input, run }) => {
      const { $schema: _dialect, ...parameters } = z.toJSONSchema(input, { io: 'input' });
      return { name, description, parameters, run: (args) => run(lookup, args) };
    }),
  };
}
