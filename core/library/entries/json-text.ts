import { type Node, parseTree } from 'jsonc-parser';
import { withPlainSpaces } from './lenient-json.js';

const LONG_INTEGER = /^-?\d{16,}$/;

function treeOf(text: string): Node | undefined {
  return parseTree(withPlainSpaces(text), [], { allowTrailingComma: true });
}

function spellingIn(text: string, { offset, length }: Node): string {
  return text.slice(offset, offset + length);
}

/** Indented JSON without comments and trailing commas, with every key and number as `text` has it. */
export function plainJson(text: string): string {
  function write(node: Node, indent: string): string {
    const { type, children } = node;
    if (!children) return spellingIn(text, node);
    if (type === 'property') return children.map((child) => write(child, indent)).join(': ');
    const lines = children.map((child) => `\n${indent}  ${write(child, `${indent}  `)}`).join(',');
    const inside = lines && `${lines}\n${indent}`;
    return type === 'array' ? `[${inside}]` : `{${inside}}`;
  }
  const root = treeOf(text);
  return root ? write(root, '') : '';
}

/**
 * Gives `text` the exact digits of the integers in `source` that parsing has rounded. One that is spelled as
 * JavaScript would spell it is passed over: that is a client's rounding of what `text` already has.
 */
export function withLongNumbers(text: string, source: string): string {
  if (!/\d{16}/.test(source)) return text;
  const pieces: string[] = [];
  let copied = 0;
  function visit(node: Node | undefined, sent: Node | undefined): void {
    if (!node || sent?.type !== node.type) return;
    if (node.type === 'number') {
      const digits = spellingIn(source, sent);
      if (!LONG_INTEGER.test(digits) || digits === String(sent.value)) return;
      pieces.push(text.slice(copied, node.offset), digits);
      copied = node.offset + node.length;
    }
    const others = valuesOf(sent);
    const values = [...valuesOf(node)].sort(([, a], [, b]) => (a?.offset ?? 0) - (b?.offset ?? 0));
    for (const [key, child] of values) visit(child, others.get(key));
  }
  visit(treeOf(text), treeOf(source));
  return pieces.join('') + text.slice(copied);
}

function valuesOf({ type, children = [] }: Node): Map<unknown, Node | undefined> {
  return new Map(
    children.map((child, at) => (type === 'array' ? [at, child] : [child.children?.[0]?.value, child.children?.[1]])),
  );
}
