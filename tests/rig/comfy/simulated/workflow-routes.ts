import { createHash } from 'node:crypto';
import { recordedTemplateNames, recordedText } from '../recordings.js';
import { empty, json, plainError } from './replies.js';

const digestOf = (body) => createHash('sha256').update(body).digest('hex');

/** A test gives a workflow as an object, or as the very text or bytes of its file. */
const fileBody = (content) =>
  typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content);

function staticFile(body, headers) {
  const etag = `"${digestOf(body).slice(0, 22)}"`;
  if (headers['if-none-match'] === etag) return { ...empty(304), headers: { etag } };
  return { status: 200, type: 'application/json', body, headers: { etag } };
}

function templateContent({ recorded, templates }, name) {
  if (templates) return name === 'index' ? templates.index : templates.files[name];
  if (!recorded || templates === false) return undefined;
  if (name === 'index') return recordedText('templates-index.json');
  return recordedTemplateNames().includes(name) ? recordedText(`editor/${name}.json`) : undefined;
}

function template({ settings }, { parameter, headers }) {
  const content = parameter.endsWith('.json') ? templateContent(settings, parameter.slice(0, -5)) : undefined;
  return content === undefined ? plainError(404) : staticFile(fileBody(content), headers);
}

/** The `/node_replacements` of a server, or undefined when it is too old to have any. */
export function replacementsOf({ recorded, replacements }) {
  return replacements ?? (recorded ? JSON.parse(recordedText('node_replacements.json')) : undefined);
}

function nodeReplacements({ settings }) {
  const replacements = replacementsOf(settings);
  return replacements ? json(replacements) : plainError(404);
}

/** A file counts as modified when its content is first seen to differ. Times are in milliseconds. */
function savedFileInfo(savedTimes, path, content) {
  const body = fileBody(content);
  const digest = digestOf(body);
  const known = savedTimes.get(path);
  if (known?.digest !== digest) {
    const modified = Math.max(Date.now(), (known?.modified ?? 0) + 1);
    savedTimes.set(path, { digest, modified, created: known?.created ?? modified });
  }
  const { modified, created } = savedTimes.get(path);
  return { path, size: Buffer.byteLength(body), modified, created };
}

function listSaved({ settings, savedTimes }, { query }) {
  const isOn = (flag) => query.get(flag)?.toLowerCase() === 'true';
  if (!query.get('dir')) return plainError(400);
  if (query.get('dir') !== 'workflows' || !settings.saved) return plainError(404);
  const paths = Object.keys(settings.saved).filter((path) => isOn('recurse') || !path.includes('/'));
  if (isOn('full_info')) return json(paths.map((path) => savedFileInfo(savedTimes, path, settings.saved[path])));
  return json(isOn('split') ? paths.map((path) => [path, ...path.split('/')]) : paths);
}

function readSaved({ settings }, { parameter, headers }) {
  const found = Object.entries(settings.saved ?? {}).find(([path]) => `workflows/${path}` === parameter);
  return found ? staticFile(fileBody(found[1]), headers) : empty(404);
}

export const WORKFLOW_ROUTES = {
  'GET /templates/*': template,
  'GET /node_replacements': nodeReplacements,
  'GET /userdata': listSaved,
  'GET /userdata/*': readSaved,
};
