/** An escaped character, one of Troupe's placeholders, a sign of the choice syntax, or plain text. */
const TOKEN = /\\.?|\{\{ ?[A-Z][A-Z_0-9]+ ?\}\}|[{|}]|[^\\{|}]+/gs;

/**
 * What the editor does to a prompt before sending it: comments go, and `{a|b}` becomes one of its choices.
 * The editor picks at random. This picks the first, so that a file always gives the same graph.
 */
export function resolveDynamicText(text: string): string {
  let resolved = '';
  let depth = 0;
  /** The depth of the choice whose first option has ended. */
  let skipping: number | undefined;
  for (const [token] of withoutComments(text).matchAll(TOKEN)) {
    if (token === '{') {
      depth++;
    } else if (token === '}' && depth > 0) {
      if (skipping === depth) skipping = undefined;
      depth--;
    } else if (token === '|' && depth > 0) {
      skipping ??= depth;
    } else if (skipping === undefined) {
      resolved += /^\\[{|}]$/.test(token) ? token.slice(1) : token;
    }
  }
  return resolved;
}

function withoutComments(text: string): string {
  // With an end to find, an unclosed comment is read once, not again from each `/*` in it.
  const closed = `${text}\n*/`;
  const stripped = closed.replace(/\/\/[^\n\r]*|\/\*[\s\S]*?\*\//g, (comment, at: number) =>
    at + comment.length > text.length ? comment : '',
  );
  return stripped.slice(0, -'\n*/'.length);
}
