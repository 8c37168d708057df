import { UserError } from '../../base/common/errors.js';

const CIVITAI_HOST = /^(?:www\.)?civitai\.(?:com|red|green)$/;
const AIR = /^urn:air:[^:]+:[^:]+:civitai:(\d+)(?:@(\d+))?(?:\+(\d+))?(?:\.\w+)?$/i;
const FILE_TRAITS = ['type', 'format', 'size', 'fp', 'quantType'];
const MAX_TRAIT_LENGTH = 64;

/** Something on Civitai. With several, the hash picks the file of the version. */
export interface Source {
  versionId?: number;
  /** A model's page, a download link, an API address or an AIR. It only supplies ids, and is never fetched. */
  url?: string;
  /** SHA-256, AutoV2 or AutoV3. */
  hash?: string;
}

/** A source as plain ids, which is safe to store: a pasted link may hold a token. */
export interface Reference {
  modelId?: number;
  versionId?: number;
  fileId?: number;
  hash?: string;
  /** What a download link says about the file, such as `fp: 'fp16'`. */
  traits?: Record<string, string>;
}

export function referenceOf({ versionId, url, hash }: Source, civitai: URL): Reference {
  const reference = url === undefined ? {} : parseLink(url.trim(), civitai);
  if (versionId !== undefined) reference.versionId = idOf(String(versionId));
  if (hash !== undefined) reference.hash = hashOf(hash);
  if (reference.modelId ?? reference.versionId ?? reference.hash) return reference;
  throw new UserError('invalid_request', 'Give a Civitai URL, a version id or a hash.');
}

export function labelOf({ versionId, modelId, fileId, hash, traits = {} }: Reference): string {
  const main = versionId ? `version ${versionId}` : modelId && `model ${modelId}`;
  return [main, fileId && `file ${fileId}`, hash && `hash ${hash}`, ...Object.values(traits)].filter(Boolean).join(' ');
}

function parseLink(link: string, civitai: URL): Reference {
  const air = link.match(AIR);
  if (air) return { modelId: idOf(air[1]), versionId: idOf(air[2]), fileId: idOf(air[3]) };
  const written = link.replace(/^<|>$/g, '').replace(/^(?!https?:\/\/)/i, 'https://');
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url && (CIVITAI_HOST.test(url.hostname) || url.host === civitai.host)) {
    const { pathname, searchParams: query } = url;
    const [, kind, id] = pathname.match(/^(?:\/api\/(?:v1\/)?|\/)([a-z/-]+?)\/(\d+)(?:\/|$)/) ?? [];
    if (kind === 'models') return { modelId: idOf(id), versionId: idOf(query.get('modelVersionId')) };
    if (kind === 'model-versions') return { versionId: idOf(id) };
    if (kind === 'download/models') {
      const traits = [...query].filter(([name, text]) => FILE_TRAITS.includes(name) && text.length <= MAX_TRAIT_LENGTH);
      return { versionId: idOf(id), fileId: idOf(query.get('fileId')), traits: Object.fromEntries(traits) };
    }
  }
  throw new UserError(
    'invalid_request',
    'That is not a link to a model on Civitai. Give one like https://civitai.com/models/12?modelVersionId=34.',
  );
}

function idOf(digits: string | null | undefined): number | undefined {
  if (!digits) return undefined;
  if (/^[1-9]\d{0,9}$/.test(digits)) return Number(digits);
  throw new UserError('invalid_request', 'A Civitai id is a positive whole number of at most 10 digits.');
}

function hashOf(written: string): string {
  const hash = written.trim().match(/^(?:0x|sha256:)?([\da-f]{64}|[\da-f]{12}|[\da-f]{10})$/i)?.[1];
  if (hash) return hash.toLowerCase();
  throw new UserError('invalid_request', 'A hash has 64 hex digits (SHA-256), 12 (AutoV3) or 10 (AutoV2).');
}
