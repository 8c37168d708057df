import { findNodeAtLocation, getNodeValue, type Node, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { LIBRARY_LIMITS } from './limits.js';
import { BrokenFile } from './problem.js';

const OPTIONS = { allowTrailingComma: true };

const CAUSES: Record<ReturnType<typeof printParseErrorCode>, string> = {
  InvalidSymbol:
    'This is not JSON. Put keys and text in straight double quotes, and write true and false in lower case.',
  InvalidNumberFormat: 'A number is malformed. Write it like 2 or 0.8.',
  PropertyNameExpected: 'A key in double quotes is missing. Add it, or remove the stray text or comma.',
  ValueExpected: 'A value is missing. Add it, or remove the stray comma.',
  ColonExpected: 'A colon is missing. Add one after the key.',
  CommaExpected: 'A comma is missing on this line or at the end of the one above. Add it.',
  CloseBraceExpected: 'A { is never closed. Add the missing }.',
  CloseBracketExpected: 'A [ is never closed. Add the missing ].',
  EndOfFileExpected: 'There is more after the closing }. Remove it: a file holds one entry.',
  InvalidCommentToken: 'A comment is malformed. Start it with //.',
  UnexpectedEndOfComment: 'A comment is never closed. Add the missing */.',
  UnexpectedEndOfString: 'A text is not closed on its line. Add the missing double quote.',
  UnexpectedEndOfNumber: 'A number is cut short. Write it like 2 or 0.8.',
  InvalidUnicode: 'A \\u lacks its four hex digits. In a path, write / or \\\\ for each backslash.',
  InvalidEscapeCharacter: 'A backslash stands alone in a text. Write it as \\\\, or use / in a path.',
  InvalidCharacter: 'A text holds a tab or another control character. Replace it with a space.',
  '<unknown ParseErrorCode>': 'This is not JSON. Check the quotes, commas and brackets.',
};

/** Parses JSON that may have comments and trailing commas. Throws `BrokenFile` at the first fault. */
export function parseLenientJson(text: string): unknown {
  // With this few brackets nothing can nest too deep, and the native parser is several times faster.
  if ((text.match(/[[{]/g)?.length ?? 0) <= LIBRARY_LIMITS.nesting) {
    try {
      return JSON.parse(text);
    } catch {
      return parseSlowly(text);
    }
  }
  return parseSlowly(text);
}

/** The line of the value at `path`, or of the nearest parent that the text has. */
export function lineOfValue(text: string, path: readonly PropertyKey[]): number {
  let node = parseTree(text, [], OPTIONS);
  for (const key of path) node = (node && childOf(node, key)) ?? node;
  return text.slice(0, node?.offset ?? 0).split('\n').length;
}

function childOf(node: Node, key: PropertyKey): Node | undefined {
  if (typeof key === 'number') return findNodeAtLocation(node, [key]);
  // Of a repeated key, the last is the one that counts.
  return node.children?.findLast((property) => property.children?.[0]?.value === key)?.children?.[1];
}

function parseSlowly(text: string): unknown {
  const plain = withPlainSpaces(text);
  refuseFaults(plain);
  const tree = parseTree(plain, [], OPTIONS);
  // The round trip gives ordinary objects, and keeps a key named `__proto__` as mere data.
  return tree && JSON.parse(JSON.stringify(getNodeValue(tree)));
}

/** JSON copied from a web page or a chat is often indented with no-break spaces. */
export function withPlainSpaces(text: string): string {
  return text.replace(/^[\p{Zs}\t\u200b\ufeff]+/gmu, (indent) => indent.replace(/[^\t]/g, ' '));
}

function refuseFaults(text: string): void {
  let depth = 0;
  const enter = (_offset: number, _length: number, line: number): void => {
    if (++depth <= LIBRARY_LIMITS.nesting) return;
    throw new BrokenFile(`Brackets nest more than ${LIBRARY_LIMITS.nesting} deep. Flatten the entry.`, line + 1);
  };
  const leave = (): void => {
    depth--;
  };
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onError(code, _offset, _length, line) {
        throw new BrokenFile(CAUSES[printParseErrorCode(code)], line + 1);
      },
    },
    OPTIONS,
  );
}
