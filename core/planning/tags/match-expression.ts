import { fold } from '../../base/common/text.js';

const MAX_TERMS = 24;
const OPERATORS = new Set(['AND', 'OR', 'NOT']);

/** Folded text holds only letters, digits and spaces, so nothing typed can leave the quotes. */
export function phraseOf(text: string, isPrefix = true): string | undefined {
  const words = fold(text);
  return words ? `"${words}"${isPrefix ? '*' : ''}` : undefined;
}

export function hasSyntax(query: string): boolean {
  return /"[^"]+"|\S\s+(?:AND|OR|NOT)\s+\S/.test(query);
}

/** An FTS5 expression for a query. An operator without a term on both sides is a word like any other. */
export function matchExpression(query: string): string | undefined {
  const pieces = (query.match(/"[^"]+"\*?|\S+/g) ?? []).filter(fold).slice(0, MAX_TERMS);
  const parts: string[] = [];
  for (const [at, piece] of pieces.entries()) {
    const previous = parts.at(-1);
    const followsTerm = previous !== undefined && !OPERATORS.has(previous);
    const isJoining = OPERATORS.has(piece) && at < pieces.length - 1;
    if (isJoining && followsTerm) parts.push(piece);
    else if (isJoining && piece === 'NOT' && previous === 'AND') parts[parts.length - 1] = piece;
    else parts.push(...(followsTerm ? ['AND'] : []), phraseOf(piece, !/^".+"$/.test(piece)) ?? '');
  }
  return parts.join(' ') || undefined;
}
