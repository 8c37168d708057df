const ROOT = String.raw`(?:file://|[a-z]:[\\/]|\\\\(?=[\w?.])|(?:~|\.\.)[\\/]|/(?=[\p{L}\p{N}._][^/\s,:]{0,255}/))`;
const WHOLE_PATH = new RegExp(String.raw`^\s*${ROOT}[^\n]*$`, 'iu');
/** Folders may have spaces in their names, so a path in a sentence runs to the last separator before a comma. */
const PATH_IN_TEXT = new RegExp(
  String.raw`(?<![\p{L}\p{N}_./\\<])${ROOT}(?:[^\n",<>|]{0,1000}[\\/])?[^\s",<>|]*`,
  'giu',
);
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/gs;

/** Cuts each absolute path down to its file's name, and a folder's to nothing. JSON stays JSON, its numbers untouched. */
export function withoutLocalPaths(text: string): string {
  const isJson = /^(?:\w+:)?\s*(?:[{[]\s*["{[]|")/.test(text);
  if (!isJson) return WHOLE_PATH.test(text) ? fileNameOf(text) : text.replace(PATH_IN_TEXT, fileNameOf);
  return text.replace(JSON_STRING, (token) => {
    if (!/[\\/]/.test(token)) return token;
    const value = decode(token);
    const cleaned = withoutLocalPaths(value);
    return cleaned === value ? token : encode(cleaned);
  });
}

/** For a block whose offsets must not move, such as EXIF. Undefined when a path cannot be taken out of it in place. */
export function blankLocalPaths(block: Buffer): Buffer | undefined {
  const text = block
    .toString('latin1')
    .replace(/[ -\xff\t\r\n]{8,}/g, (run) => withoutLocalPaths(run).padEnd(run.length));
  // UTF-16 spreads a path out between zero bytes.
  const wide = text.match(/(?:[ -\xff]\0){8,}/g)?.map((run) => run.replaceAll('\0', '')) ?? [];
  const isClean = text.length === block.length && wide.every((run) => withoutLocalPaths(run) === run);
  return isClean ? Buffer.from(text, 'latin1') : undefined;
}

function fileNameOf(path: string): string {
  const name = path.split(/[\\/]/).at(-1) ?? '';
  return /.\.\w+$/.test(name) ? name : '';
}

function decode(token: string): string {
  try {
    return JSON.parse(token);
  } catch {
    return token.slice(1, -1);
  }
}

/** ASCII, as Python writes it, which suits every encoding that a file may keep it in. */
function encode(value: string): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
