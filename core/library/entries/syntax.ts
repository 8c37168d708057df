import { listOf, stringOf } from '../../base/common/loose.js';
import { wellFormed } from '../../base/common/text.js';
import type { Span } from './template.js';
import { parseTemplate, partsIn, spansIn } from './template.js';

/** Whatever loads a file or makes a draw, and the square brackets that could be used to piece one together. */
const ACTIVE = /lora\s*:|embedding\s*:|<\s*\w+\s*[:>]|__|[{}[\]]/i;

/** The tags in what a stranger wrote, without those that would be more than words in a prompt. */
export function inertTags(value: unknown): string[] {
  const text = wellFormed(listOf(value).join(',')).replace(/<[a-z]+:[^<>]*>/gi, ',');
  const tags = text.split(/[,\n]/).map((tag) => tag.replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ').trim());
  return tags.filter((tag) => tag && !ACTIVE.test(tag));
}

export function dropsSyntax(value: unknown): boolean {
  return ACTIVE.test(listOf(value).join(','));
}

/** A stranger's sentences on one line, or undefined when they would be more than words in a prompt. */
export function inertText(value: unknown): string | undefined {
  const text = wellFormed(stringOf(value) ?? '')
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .trim();
  return text && !ACTIVE.test(text) ? text : undefined;
}

/** Parts a member's prompt into its words and its LoRAs, embeddings, choices and wildcards, which stay as typed. */
export function separateSyntax(prompt: string): { words: string; pieces: string[] } {
  const isActive = ({ start, end }: Span): boolean =>
    prompt[start] !== '{' || partsIn(parseTemplate(prompt.slice(start, end))).length > 0;
  const found = spansIn(prompt).filter(isActive);
  for (const { 0: opening, index: start } of prompt.matchAll(/\bembedding:[^\s,():{}|]+/gi)) {
    if (!found.some((span) => span.start <= start && start < span.end))
      found.push({ opening, start, end: start + opening.length });
  }
  const spans = found.sort((a, b) => a.start - b.start).map(({ start, end }) => [start, end] as const);
  const between = [...spans, [prompt.length]].map(([start], at) => prompt.slice(spans[at - 1]?.[1] ?? 0, start));
  return { words: between.join(' ').replace(/\s+/g, ' ').trim(), pieces: spans.map((span) => prompt.slice(...span)) };
}
