import { getNodeValue, type Node, parseTree } from 'jsonc-parser';
import { isObject } from '../../base/common/loose.js';
import { withPlainSpaces } from '../../library/entries/lenient-json.js';

const COMMENT = String.raw`//[^\n]*|/\*[^]*?\*/`;
const COMMENT_OR_COMMA = new RegExp(`(${COMMENT})|,`, 'g');
const COMMENT_OR_BREAK = new RegExp(`${COMMENT}|\\n`, 'g');
/** Keys that a JavaScript object moves to its front, so that their place in one says nothing. */
const INTEGER_KEY = /^(?:0|[1-9]\d{0,9})$/;

/** A property or an element, with the spaces and comments before it and on the rest of its line. */
interface Member {
  lead: string;
  node: Node;
  trail: string;
}

type Line = { lead: string; text: string; trail: string };

/**
 * Rewrites valid JSON with comments so that it reads as `data`. What did not change keeps its very characters, and so
 * comments, layout, the place of keys such as "2", and numbers too long for JavaScript survive.
 */
export function patchJson(original: string, data: unknown): string {
  const text = withPlainSpaces(original);
  const root = parseTree(text, [], { allowTrailingComma: true });
  const unit = /\n([ \t]+)"/.exec(text)?.[1] ?? '  ';
  const slice = (node: Node): string => text.slice(node.offset, endOf(node));
  const render = (value: unknown, indent: string): string =>
    JSON.stringify(value, null, unit).replaceAll('\n', `\n${indent}`);

  function patch(node: Node, value: unknown, indent: string): string {
    if (spellingOf(node) === JSON.stringify(value)) return slice(node);
    const isAlike = node.type === 'object' ? isObject(value) : node.type === 'array' && Array.isArray(value);
    if (!isAlike || !node.children?.length) return render(value, indent);

    const { members, opening, closing } = membersOf(text, node);
    const spacing = members.at(-1)?.lead ?? '';
    const inner = /\n([ \t]*)$/.exec(spacing)?.[1];
    const added = (body: string): Line => ({ lead: inner === undefined ? ' ' : `\n${inner}`, text: body, trail: '' });
    const fresh = (item: unknown): string => (inner === undefined ? JSON.stringify(item) : render(item, inner));
    const kept = ({ lead, node: member, trail }: Member, item: unknown): Line => {
      const old = member.type === 'property' ? (member.children?.[1] ?? member) : member;
      return { lead, trail, text: text.slice(member.offset, old.offset) + patch(old, item, inner ?? indent) };
    };
    const lines = isObject(value)
      ? pairProperties(members, value).map(([key, member]) =>
          member ? kept(member, value[key]) : added(`${JSON.stringify(key)}: ${fresh(value[key])}`),
        )
      : pairElements(members, value as unknown[]).map(([item, member]) =>
          member ? kept(member, item) : added(fresh(item)),
        );
    const firstLead = members[0]?.lead ?? '';
    if (lines[0] && /^ *$/.test(lines[0].lead + firstLead)) lines[0].lead = firstLead;
    return joined([
      opening,
      ...lines.map(({ lead, text: body, trail }, at) => [`${lead}${body}${at < lines.length - 1 ? ',' : ''}`, trail]),
      [closing, ''],
    ]);
  }

  if (!root) return `${render(data, '')}\n`;
  return text.slice(0, root.offset) + patch(root, JSON.parse(JSON.stringify(data)), '') + text.slice(endOf(root));
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

function spellingOf(node: Node): string {
  return JSON.stringify(getNodeValue(node));
}

/** Each piece is code and the remark after it. What follows a `//` remark must start a new line. */
function joined(pieces: string[][]): string {
  return pieces
    .map(([code = '', remark = ''], at) => {
      const needsBreak = pieces[at - 1]?.[1]?.includes('//') && !code.startsWith('\n');
      return `${needsBreak ? '\n' : ''}${code}${remark}`;
    })
    .join('');
}

function membersOf(text: string, parent: Node): { members: Member[]; opening: string[]; closing: string } {
  const nodes = parent.children ?? [];
  const starts = [...nodes.map(({ offset }) => offset), endOf(parent)];
  const gaps = [parent.offset + 1, ...nodes.map(endOf)].map((from, at) => splitGap(text.slice(from, starts[at])));
  return {
    members: nodes.map((node, at) => ({ lead: gaps[at]?.[1] ?? '', node, trail: gaps[at + 1]?.[0] ?? '' })),
    opening: [text.charAt(parent.offset), gaps[0]?.[0] ?? ''],
    closing: gaps.at(-1)?.[1] ?? '',
  };
}

/** What lies between two members, without the comma: the rest of the first one's line, and all after it. */
function splitGap(between: string): [string, string] {
  const gap = between.replace(COMMENT_OR_COMMA, '$1');
  const at = [...gap.matchAll(COMMENT_OR_BREAK)].find(([found]) => found === '\n')?.index ?? 0;
  return [gap.slice(0, at), gap.slice(at)];
}

/** In the order of `value`, except that an integer key stays behind the key that it follows in the text. */
function pairProperties(members: Member[], value: Record<string, unknown>): [string, Member | undefined][] {
  const byKey = new Map<string, Member>(members.map((member) => [member.node.children?.[0]?.value, member]));
  const followers = new Map<string | undefined, string[]>([[undefined, []]]);
  let anchor: string | undefined;
  for (const key of byKey.keys()) {
    if (!Object.hasOwn(value, key)) continue;
    if (INTEGER_KEY.test(key)) {
      followers.get(anchor)?.push(key);
    } else {
      anchor = key;
      followers.set(key, []);
    }
  }
  const keys = Object.keys(value);
  return [
    ...(followers.get(undefined) ?? []),
    ...keys.filter((key) => !INTEGER_KEY.test(key)).flatMap((key) => [key, ...(followers.get(key) ?? [])]),
    ...keys.filter((key) => INTEGER_KEY.test(key) && !byKey.has(key)),
  ].map((key) => [key, byKey.get(key)]);
}

/** An item goes with the element that equals it, wherever that was, or else with the one whose place it takes. */
function pairElements(members: Member[], items: unknown[]): [unknown, Member | undefined][] {
  const bySpelling = new Map<string, Member[]>();
  for (const member of members.toReversed()) {
    const spelling = spellingOf(member.node);
    if (!bySpelling.get(spelling)?.push(member)) bySpelling.set(spelling, [member]);
  }
  const equals = items.map((item) => bySpelling.get(JSON.stringify(item))?.pop());
  const taken = new Set(equals);
  return items.map((item, at) => [item, equals[at] ?? (taken.has(members[at]) ? undefined : members[at])]);
}
