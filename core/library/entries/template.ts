/** Reads the syntax of Dynamic Prompts, the Impact Pack and SwarmUI into a tree. Nothing is drawn here. */

export const MAX_DEPTH = 10;

export type Template = Part[];
export type Part = string | Choice | Wildcard | Variable | Other;

/** How many to draw, and what to put between them. */
export interface Several {
  least: number;
  most: number;
  separator: string;
}

export interface Choice {
  type: 'choice';
  options: { weight: number; parts: Template }[];
  several?: Several | undefined;
}

export interface Wildcard {
  type: 'wildcard';
  name: Template;
  several?: Several | undefined;
  /** Variables that hold inside the line that is drawn. */
  values?: [name: string, value: Template][];
  except?: Template | undefined;
}

export type Variable =
  | { type: 'set'; name: string; value: Template; isDrawnOnce: boolean; isShown?: boolean; keepsEarlier?: boolean }
  | { type: 'get'; name: string; fallback?: Template | undefined };

export type Other =
  | { type: 'repeat'; parts: Template; several: Several }
  | { type: 'wrap'; wrapper: Template; parts: Template }
  | { type: 'number'; least: string; most: string }
  /** Another tool's syntax that has no meaning here. */
  | { type: 'foreign'; name: string }
  | { type: 'tooDeep' };

const TOKEN = new RegExp(
  [
    // In `{2$${a|b}|c}` both dollars belong to the count.
    /(?<=(?<!\$)(?:\$\$){0,2})\$\{|%?\{|\}|>/,
    /<(?!https?:)[a-z]+(?:\[[^[\]<>]{0,100}\])?:/,
    /<(?:break|trigger|refiner|base|video|var\[[^[\]<>]{0,100}\]|macro\[[^[\]<>]{0,100}\])>/,
    // A wildcard, whose name may hold choices and variables.
    /(?<![\p{L}\p{N}])(?:\d{1,2}#)?__[~@!]?(?=[\p{L}\p{N}*{$])(?:[^{}|<>,\n()]|\{[^{}\n]{0,200}\}|\([^()\n]{0,200}\)){1,101}?__/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'giu',
);
const BOUNDS = /^(?=-?\d)(\d{1,4})?(?:(-)(\d{1,4})?)?$/;
const WEIGHT = /^\s*(\d+(?:\.\d*)?|\.\d+)\s*::/;
const NUMBER_RANGE = /^\s*(-?\d{1,9}(?:\.\d{1,6})?)-(-?\d{1,9}(?:\.\d{1,6})?)\s*$/;

/** A piece of syntax, from its opening to just after its close. */
export interface Span {
  opening: string;
  start: number;
  end: number;
}

/** The outermost pieces. A bracket without a partner is text. */
export function spansIn(text: string): Span[] {
  const spans: Span[] = [];
  const open: Span[] = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const span = { opening: token, start: index, end: index + token.length };
    const isClose = token === '}' || token === '>';
    if (!isClose) {
      (/[{:]$/.test(token) ? open : spans).push(span);
      continue;
    }
    // A brace closes over a tag that was left open, but `>` is too common in text to close over a brace.
    while (token === '}' && open.at(-1)?.opening.startsWith('<')) open.pop();
    const opened = open.at(-1)?.opening.endsWith(token === '}' ? '{' : ':') ? open.pop() : undefined;
    if (!opened) continue;
    while ((spans.at(-1)?.start ?? -1) > opened.start) spans.pop();
    spans.push({ ...opened, end: span.end });
  }
  return spans;
}

export function parseTemplate(text: string, depth = 0): Template {
  const parts: Template = [];
  let at = 0;
  for (const { opening, start, end } of spansIn(text)) {
    parts.push(text.slice(at, start), ...readSpan(opening, text.slice(start + opening.length, end - 1), depth));
    at = end;
  }
  return [...parts, text.slice(at)].filter((part) => part !== '');
}

/** A line of a wildcard, or an option of a choice, may begin with how often it comes: `9::fog`. */
export function splitWeight(text: string): { weight: number; rest: string } {
  const [prefix = '', weight = 1] = text.includes('::') ? (WEIGHT.exec(text) ?? []) : [];
  return { weight: Number(weight), rest: text.slice(prefix.length) };
}

/** A remark has a space after its `#`, so that `#ff8800` stays a colour. */
export function withoutRemarks(text: string): string {
  return text.includes('#') ? text.replace(/(?:^|[ \t])#(?:[ \t].*)?$/gm, '').trim() : text;
}

function readSpan(opening: string, inside: string, depth: number): Template {
  if (opening.endsWith('__')) return [readWildcard(opening, depth)];
  if (depth >= MAX_DEPTH) return opening === '{' && !inside.includes('|') ? [`{${inside}}`] : [{ type: 'tooDeep' }];
  const parse = (text: string): Template => parseTemplate(text, depth + 1);
  if (opening.startsWith('<')) return readTag(opening, inside, parse);
  const [wrapper = '', ...wrapped] = opening === '%{' ? split(inside, '$$') : [];
  if (wrapped.length > 0) return [{ type: 'wrap', wrapper: parse(wrapper), parts: parse(wrapped.join('$$')) }];
  const variable = opening === '${' && readVariable(inside, parse);
  return variable ? [variable] : [opening.slice(0, -1), ...readChoice(inside, parse)];
}

type Parse = (text: string) => Template;

function readVariable(inside: string, parse: Parse): Variable | undefined {
  const [, name, sign, value = ''] = /^\s*([a-z_][\w-]*)\s*(?:(\??=!?|:)(.*))?$/is.exec(inside) ?? [];
  if (!name) return undefined;
  if (!sign?.includes('=')) return { type: 'get', name, fallback: sign ? parse(value) : undefined };
  return {
    type: 'set',
    name,
    value: parse(value.trim()),
    isDrawnOnce: sign.endsWith('!'),
    keepsEarlier: sign.startsWith('?'),
  };
}

/** Braces with neither a bar nor a count in them are text. */
function readChoice(inside: string, parse: Parse): Template {
  const [bounds = '', ...rest] = split(inside.replace(/^[~@!]/, ''), '$$');
  const several = rest.length > 0 ? severalOf(bounds, rest.length > 1 ? (rest.shift() as string) : ', ') : undefined;
  const written = split(several ? rest.join('$$') : inside.replace(/^[~@!]/, ''), '|');
  if (!several && written.length === 1) return ['{', ...parse(inside), '}'];
  const options = written
    .map(splitWeight)
    .map(({ weight, rest }) => ({ weight, parts: parse(several ? rest.trim() : rest) }));
  const [only, ...more] = options.flatMap(({ parts }) => parts);
  // Several lines of one wildcard, none twice.
  const isPool = options.length === 1 && more.length === 0 && typeof only === 'object' && only.type === 'wildcard';
  return [isPool ? { ...only, several } : { type: 'choice', options, several }];
}

function readWildcard(token: string, depth: number): Wildcard {
  const [, count, written = '', given] = /^(?:(\d+)#)?__[~@!]?(.*?)(?:\(([^()]*=[^()]*)\))?__$/s.exec(token) ?? [];
  const values = (given ? split(given, ',') : []).map((pair): [string, Template] => {
    const [name = '', ...value] = pair.split('=');
    return [name.trim(), parseTemplate(value.join('=').trim(), depth + 1)];
  });
  const name = written.includes('{') ? parseTemplate(written, depth + 1) : [written];
  return { type: 'wildcard', name, values, several: count ? severalOf(count, ', ') : undefined };
}

function readTag(opening: string, inside: string, parse: Parse): Template {
  const [, written = '', argument = ''] = /^<(\w+)(?:\[(.*)\])?/s.exec(opening) ?? [];
  const name = written.toLowerCase();
  const [first = '', second] = argument.split(',').map((each) => each.trim());
  const several = severalOf(first, second === undefined ? ' ' : ', ');
  const options = (): string[] => {
    const bar = ['||', '|'].find((mark) => split(inside, mark).length > 1);
    return split(inside, bar ?? ',').map((option) => option.trim());
  };
  switch (name) {
    // Underscores in a file's name are no wildcard.
    case 'lora':
    case 'lyco':
      return [opening, ...(inside.includes('{') || inside.includes('<') ? parse(inside) : [inside]), '>'];
    case 'wildcard':
    case 'wc': {
      const [path = '', except] = inside.split(/,\s*not=/);
      return [{ type: 'wildcard', name: parse(path.trim()), several, except: except ? parse(except) : undefined }];
    }
    case 'random':
      return [
        {
          type: 'choice',
          several,
          options: options().map((option) => ({ weight: 1, parts: numberOr(option, parse) })),
        },
      ];
    case 'repeat':
      return several ? [{ type: 'repeat', parts: parse(inside.trim()), several }] : [{ type: 'foreign', name }];
    case 'setvar':
    case 'setmacro':
      return [
        { type: 'set', name: first, value: parse(inside), isDrawnOnce: name === 'setvar', isShown: second !== 'false' },
      ];
    case 'var':
    case 'macro':
      return [{ type: 'get', name: first || inside.trim() }];
    // These have an A1111 spelling, which the next stage reads.
    case 'alt':
    case 'alternate':
      return parse(`[${options().join('|')}]`);
    case 'fromto':
      return parse(`[${options().join(':')}:${first || 0.5}]`);
    case 'embed':
    case 'embedding':
      return ['embedding:', ...parse(inside.trim()), ' '];
    case 'break':
      return [' BREAK '];
    // Trigger words are added in any case.
    case 'trigger':
    case 'comment':
      return [];
    default:
      return [{ type: 'foreign', name }];
  }
}

function numberOr(option: string, parse: Parse): Template {
  const [, least, most] = NUMBER_RANGE.exec(option) ?? [];
  return least && most ? [{ type: 'number', least, most }] : parse(option);
}

/** `2`, `1-3`, `-3` or `2-`. */
function severalOf(bounds: string, separator: string): Several | undefined {
  const [whole, from = 1, dash, to = dash ? Number.POSITIVE_INFINITY : from] = BOUNDS.exec(bounds.trim()) ?? [];
  const ends = [Number(from), Number(to)];
  return whole ? { least: Math.min(...ends), most: Math.max(...ends), separator } : undefined;
}

/** At each `mark` that stands outside any piece of syntax. */
function split(text: string, mark: string): string[] {
  const pieces = [''];
  let at = 0;
  for (const { start, end } of [...spansIn(text), { start: text.length, end: text.length }]) {
    const [first, ...rest] = text.slice(at, start).split(mark);
    pieces[pieces.length - 1] += first ?? '';
    pieces.push(...rest);
    pieces[pieces.length - 1] += text.slice(start, end);
    at = end;
  }
  return pieces;
}

/** Every part at any depth, the inner ones first. */
export function partsIn(template: Template): Exclude<Part, string>[] {
  return template.flatMap((part) => (typeof part === 'string' ? [] : [...childrenOf(part).flatMap(partsIn), part]));
}

function childrenOf(part: Exclude<Part, string>): Template[] {
  switch (part.type) {
    case 'choice':
      return part.options.map(({ parts }) => parts);
    case 'wildcard':
      return [part.name, part.except ?? [], ...(part.values ?? []).map(([, value]) => value)];
    case 'set':
      return [part.value];
    case 'get':
      return [part.fallback ?? []];
    case 'wrap':
      return [part.wrapper, part.parts];
    case 'repeat':
      return [part.parts];
    default:
      return [];
  }
}
