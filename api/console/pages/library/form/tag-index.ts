import { useEffect } from 'preact/hooks';
import type { Tag, Validation } from '../../../../routes/tags.js';
import { api, withQuery } from '../../../lib/api.js';
import { Store, useStore } from '../../../lib/store.js';

export interface Doubt {
  tag: string;
  reason: 'unknown' | 'deprecated';
  better?: string;
}

export type Suggestion = Tag;

const BATCH_MS = 400;
const MAX_BATCH = 1000;
const MAX_TAG_LENGTH = 170;
const QUIET_MS = 60_000;
/** Wildcards, choices and LoRA tags are prompt syntax, not tags. */
const SYNTAX = /[{}|<>]|__|^BREAK$/;

const verdicts = new Store(new Map<string, Doubt | null>());
const waiting = new Set<string>();
let quietUntil = 0;

/** Tag help is optional. Without an index the fields are plain ones, and nothing is asked for a while. */
async function quietly<T>(ask: () => Promise<T>): Promise<T | undefined> {
  if (Date.now() < quietUntil) return undefined;
  return ask().catch(() => {
    quietUntil = Date.now() + QUIET_MS;
    return undefined;
  });
}

export function asPromptText(name: string): string {
  return (/[a-z\d]{2}/.test(name) ? name.replaceAll('_', ' ') : name).replace(/[()]/g, '\\$&');
}

export function isTag(text: string): boolean {
  return text.length > 1 && text.length <= MAX_TAG_LENGTH && !SYNTAX.test(text);
}

export async function suggestTags(partial: string): Promise<Suggestion[]> {
  return (await quietly(() => api.get<Suggestion[]>(withQuery('/api/v1/tags/suggest', { partial, limit: 8 })))) ?? [];
}

async function validateWaiting(): Promise<void> {
  const tags = [...waiting].slice(0, MAX_BATCH);
  waiting.clear();
  const answer = tags.length > 0 && (await quietly(() => api.post<Validation>('/api/v1/tags/validate', { tags })));
  if (!answer) return;
  const replacements = new Map(Object.entries(answer.replacements));
  for (const tag of tags) {
    const reason = answer.invalid.includes(tag) ? 'unknown' : answer.deprecated.includes(tag) && 'deprecated';
    const better = replacements.get(tag);
    verdicts.value.set(tag, reason ? { tag, reason, better: better && asPromptText(better) } : null);
  }
  verdicts.set(verdicts.value);
}

/** The tags of a text that the index lacks. All the fields of a form share one request. */
export function useDoubts(text: string): Doubt[] {
  const known = useStore(verdicts);
  const tags = [...new Set(text.split(/[,\n]/).map((tag) => tag.trim()))].filter(isTag);
  useEffect(() => {
    const timer = setTimeout(() => {
      for (const tag of tags) if (!known.has(tag)) waiting.add(tag);
      setTimeout(validateWaiting, 50);
    }, BATCH_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return tags.flatMap((tag) => known.get(tag) ?? []);
}
