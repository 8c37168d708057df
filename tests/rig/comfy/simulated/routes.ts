import { extname } from 'node:path';
import sharp from 'sharp';
import { escapesFolder, FOLDER_TYPES } from './files.js';
import { nodeTable } from './node-table.js';
import { pythonJson } from './python-json.js';
import { empty, json, jsonText, plainError } from './replies.js';
import { modelFolders, spellPath } from './settings.js';
import { FEATURES } from './sockets.js';
import { WORKFLOW_ROUTES } from './workflow-routes.js';

const GIB = 1024 ** 3;
const CONTENT_TYPES = {
  '.png': 'image/png',
  '.webp': 'image/webp',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
};

/** The recorded nodes come to megabytes, and most entries are the same objects in every answer. */
const entryTexts = new WeakMap();

function versionOf({ recorded, ignoresPromptId }) {
  if (recorded) return '0.33.0';
  return ignoresPromptId ? '0.3.40' : '0.26.0';
}

function systemStats({ settings }) {
  const memory = { vram_total: 24 * GIB, vram_free: 20 * GIB, torch_vram_total: 4 * GIB, torch_vram_free: GIB };
  return json({
    system: {
      os: settings.windows ? 'win32' : 'linux',
      ram_total: 64 * GIB,
      ram_free: 48 * GIB,
      comfyui_version: versionOf(settings),
      python_version: '3.12.0',
      pytorch_version: '2.9.1',
      embedded_python: settings.windows,
      argv: ['main.py'],
    },
    devices: [{ name: 'cuda:0 Simulated GPU', type: 'cuda', index: 0, ...memory }],
  });
}

function entryText([name, entry]) {
  if (!entryTexts.has(entry)) entryTexts.set(entry, pythonJson(entry));
  return `${pythonJson(name)}:${entryTexts.get(entry)}`;
}

function objectInfo({ settings, files }, { parameter }) {
  const table = nodeTable(settings, files.inputNames());
  if (parameter === undefined) return jsonText(`{${Object.entries(table).map(entryText).join(',')}}`);
  return json(Object.hasOwn(table, parameter) ? { [parameter]: table[parameter] } : {});
}

function models({ settings }, { parameter }) {
  const folders = modelFolders(settings);
  if (parameter === undefined) return json(Object.keys(folders));
  return Object.hasOwn(folders, parameter) ? json(folders[parameter]) : empty(404);
}

function modelDetails({ settings }, { parameter }) {
  const folders = modelFolders(settings);
  if (!Object.hasOwn(folders, parameter)) return empty(404);
  const listed = folders[parameter].filter((name) => !name.endsWith('.gguf'));
  return json(listed.map((name) => ({ name, pathIndex: 0, modified: 1.75e9, created: 1.75e9, size: 2 * GIB })));
}

function viewMetadata({ settings }, { parameter, query }) {
  const filename = query.get('filename') ?? '';
  const name = settings.windows ? filename.replaceAll('\\', '/') : filename;
  const isListed = modelFolders(settings)[parameter]?.includes(spellPath(settings, name));
  const metadata = isListed && name.endsWith('.safetensors') && settings.metadata[name];
  return metadata ? json(metadata) : empty(404);
}

function history({ queue }, { parameter, query }) {
  if (parameter !== undefined) return json({ [parameter]: queue.history.get(parameter) });
  const count = Number(query.get('max_items') ?? queue.history.size);
  const offset = Number(query.get('offset') ?? Math.max(0, queue.history.size - count));
  return json(Object.fromEntries([...queue.history].slice(offset, offset + count)));
}

function editHistory({ queue }, { body }) {
  const { clear, delete: ids = [] } = JSON.parse(body);
  if (clear) queue.history.clear();
  for (const id of ids) queue.history.delete(id);
  return empty();
}

function submit({ queue, submitted }, { body }) {
  const request = JSON.parse(body);
  const reply = queue.submit(request);
  if (reply.error) return json(reply, 400);
  const { client_id: clientId, prompt: graph, extra_data: extraData = {} } = request;
  submitted.push({ promptId: reply.prompt_id, clientId, graph, extraData });
  return json(reply);
}

function editQueue({ queue }, { body }) {
  const { clear, delete: ids = [] } = JSON.parse(body);
  if (clear) queue.clearPending();
  for (const id of ids) queue.deletePending(id);
  return empty();
}

function interrupt({ queue }, { body }) {
  queue.interrupt(body.length > 0 ? JSON.parse(body).prompt_id : undefined);
  return empty();
}

function free(machine, { body }) {
  const { unload_models, free_memory } = JSON.parse(body);
  if (unload_models || free_memory) machine.loadedCheckpoint = undefined;
  if (free_memory) machine.cache = new Map();
  return empty();
}

async function view({ files }, { query }) {
  const { filename, subfolder = '', type = 'output', preview } = Object.fromEntries(query);
  if (filename === undefined) return empty(404);
  if (!filename || filename.startsWith('/') || filename.includes('..') || !FOLDER_TYPES.includes(type)) {
    return empty(400);
  }
  if (escapesFolder(subfolder)) return empty(403);
  const bytes = await files.find(type, subfolder, filename)?.read();
  if (!bytes) return empty(404);
  if (preview === undefined) {
    return { status: 200, type: CONTENT_TYPES[extname(filename)] ?? 'application/octet-stream', body: bytes };
  }
  const format = preview.startsWith('jpeg') ? 'jpeg' : 'webp';
  const quality = Number(preview.split(';')[1]) || 90;
  return { status: 200, type: `image/${format}`, body: await sharp(bytes).toFormat(format, { quality }).toBuffer() };
}

async function upload({ files, uploads }, { body, headers }) {
  const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
  const { image, subfolder = '', type = 'input', overwrite } = Object.fromEntries(form);
  if (!image?.name || escapesFolder(subfolder) || escapesFolder(image.name)) return empty(400);
  if (!FOLDER_TYPES.includes(type)) return plainError(500);
  const bytes = Buffer.from(await image.arrayBuffer());
  const name = files.upload({ type, subfolder, name: image.name, bytes, overwrite: ['true', '1'].includes(overwrite) });
  uploads.push({ name, subfolder, type, bytes });
  return json({ name, subfolder, type });
}

const ROUTES = {
  'GET /system_stats': systemStats,
  'GET /features': () => json(FEATURES),
  'GET /object_info': objectInfo,
  'GET /object_info/*': objectInfo,
  'GET /models': models,
  'GET /models/*': models,
  'GET /experiment/models/*': modelDetails,
  'GET /embeddings': ({ settings }) =>
    json(modelFolders(settings).embeddings.map((name) => name.replace(/\.\w+$/, ''))),
  'GET /prompt': ({ queue }) => json(queue.status()),
  'POST /prompt': submit,
  'GET /queue': ({ queue }) => json(queue.listing()),
  'POST /queue': editQueue,
  'POST /interrupt': interrupt,
  'GET /history': history,
  'GET /history/*': history,
  'POST /history': editHistory,
  'POST /free': free,
  'GET /view': view,
  'GET /view_metadata/*': viewMetadata,
  'POST /upload/image': upload,
  ...WORKFLOW_ROUTES,
};

/** Resolves to `{status, type, body}`. Whatever a handler throws, bad JSON included, is a plain-text 500. */
export async function answer(machine, request) {
  const { method, path, body } = request;
  if (body.length > FEATURES.max_upload_size) return plainError(413);
  const [, collection, member] = /^(\/.+)\/([^/]+)$/.exec(path) ?? [];
  const handler = ROUTES[`${method} ${path}`] ?? ROUTES[`${method} ${collection}/*`];
  if (!handler) return plainError(404);
  try {
    return await handler(machine, { ...request, parameter: member && decodeURIComponent(member) });
  } catch {
    return plainError(500);
  }
}
