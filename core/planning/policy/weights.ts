const MAX_WEIGHT = 2;
/** Each pair of brackets multiplies by 1.1, so eight come to about the same limit. */
const MAX_NESTING = 8;
/** What ComfyUI's parser, which is Python's `float`, may accept after a group's last colon. */
const NUMBER = /^[+-]?(?:nan|inf|infinity|[\p{Nd}_.]+(?:e[+-]?[\p{Nd}_]+)?)$/iu;

export interface WeighedText {
  /** With brackets balanced, weights capped, and groups whose weight is not a positive number left out. */
  tamed: string;
  /** The text of the groups with a negative weight, which pull the opposite way to the prompt they are in. */
  inverted: string[];
}

interface Group {
  head: string;
  /** What follows the last colon or inner group: the weight, if it is one. */
  tail: string;
  nesting: number;
}

/** Reads a prompt's brackets as ComfyUI does. */
export function weigh(text: string): WeighedText {
  const inverted: string[] = [];
  const parents: Group[] = [];
  let group: Group = { head: '', tail: '', nesting: 0 };
  for (const piece of text.split(/(\\[()]|[():])/)) {
    if (piece === '(') {
      parents.push(group);
      group = { head: '', tail: '', nesting: 0 };
    } else if (piece === ':') {
      group.head += group.tail;
      group.tail = piece;
    } else if (piece === ')' && parents.length > 0) {
      const parent = parents.pop() as Group;
      const closed = close(group, inverted);
      if (closed) {
        parent.head += parent.tail + closed;
        parent.tail = '';
        parent.nesting = Math.max(parent.nesting, group.nesting + 1);
      }
      group = parent;
    } else {
      group.tail += piece === ')' ? '\\)' : piece;
    }
  }
  return { tamed: [...parents, group].map(({ head, tail }) => head + tail).join('\\('), inverted };
}

function close({ head, tail, nesting }: Group, inverted: string[]): string {
  // Python counts a few more control characters as white space than `trim` does.
  const written = tail.startsWith(':') ? tail.slice(1).replace(/[\s\p{Cc}]/gu, '') : '';
  let body = head + tail;
  if (NUMBER.test(written)) {
    const weight = Number(written.replaceAll('_', ''));
    if (written.startsWith('-')) inverted.push(head);
    if (!(weight > 0)) return '';
    if (weight > MAX_WEIGHT) body = `${head}:${MAX_WEIGHT}`;
  }
  return nesting < MAX_NESTING ? `(${body})` : `\\(${body}\\)`;
}
