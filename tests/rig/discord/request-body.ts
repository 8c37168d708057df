import { Refusal } from './refusals.js';

function parseJson(bytes) {
  try {
    return JSON.parse(bytes) ?? {};
  } catch {
    throw new Refusal('invalidJson');
  }
}

function* formParts(bytes, boundary) {
  const divider = `\r\n--${boundary}`;
  let start = bytes.indexOf(`--${boundary}`);
  while (start >= 0) {
    const headEnd = bytes.indexOf('\r\n\r\n', start);
    const end = bytes.indexOf(divider, headEnd + 2);
    if (headEnd < 0 || end < 0) return;
    const head = bytes.toString('utf8', start, headEnd);
    const [field, name] = [/; name="([^"]*)"/, /; filename="([^"]*)"/].map((pattern) => pattern.exec(head)?.[1]);
    yield { field, name, bytes: bytes.subarray(headEnd + 4, end) };
    start = end + divider.length;
  }
}

/** The JSON of a plain or multipart request, and its files as `{id, name, bytes}`. */
export function parseBody(contentType, bytes) {
  const boundary = /^multipart\/form-data.*boundary="?([^";]+)/.exec(contentType)?.[1];
  if (!boundary) return { body: bytes.length ? parseJson(bytes) : {}, files: [] };
  const parts = [...formParts(bytes, boundary)];
  const json = parts.find((part) => part.field === 'payload_json');
  const files = parts
    .filter((part) => part.name !== undefined)
    .map((part, index) => ({ id: /\d+/.exec(part.field)?.[0] ?? String(index), name: part.name, bytes: part.bytes }));
  return { body: json ? parseJson(json.bytes) : {}, files };
}
