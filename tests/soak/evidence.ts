import { readdirSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import { inDatabase } from '../app/recovery/orders.js';
import { showsProgress } from './chaos.js';

/** What tells one order from another. */
export const LABEL = "selection ->> 'prompt'";

export const query = (troupe, sql) => inDatabase(troupe, (db) => db.prepare(sql).all());

/** `{name, bytes}` for each file under a folder. Troupe may remove one while it is being listed. */
export function filesIn(folder, recursive = true) {
  if (!statSync(folder, { throwIfNoEntry: false })) return [];
  return readdirSync(folder, { recursive, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => ({
      name: relative(folder, path).replaceAll(sep, '/'),
      bytes: statSync(path, { throwIfNoEntry: false })?.size ?? 0,
    }));
}

/** Runs `troupe backup`, and returns `{where, text}` for its output, its listing and each file in it. */
export async function backupTexts(troupe, name) {
  const file = join(troupe.folder, name);
  const { code, stdout, stderr } = await troupe.run(['backup', file]);
  if (code !== 0) throw new Error(`troupe backup failed: ${stderr}`);
  const zip = await promisify(yauzl.open)(file, { autoClose: false });
  const entries = [];
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry) => entries.push(entry));
    zip.on('end', resolve).on('error', reject);
  });
  const texts = [
    { where: `the output of backing up ${name}`, text: stdout + stderr },
    { where: `the listing of ${name}`, text: entries.map(({ fileName }) => fileName).join('\n') },
  ];
  for (const entry of entries) {
    const bytes = await buffer(await promisify(zip.openReadStream).call(zip, entry));
    texts.push({ where: `${entry.fileName} in ${name}`, text: bytes.toString('latin1') });
  }
  zip.close();
  return texts;
}

/** What SQLite, the disk and Discord each hold, as plain data. */
export function holdings(troupe, channels) {
  return {
    requests: query(
      troupe,
      `SELECT id, ${LABEL} AS label, private, delivery, delivery_error, message_id FROM requests`,
    ),
    jobRows: query(
      troupe,
      `SELECT jobs.id, jobs.request_id, status, error, file, bytes, plan ->> '$.entries[0].id' AS style_id
        FROM jobs LEFT JOIN images ON images.id = jobs.id`,
    ),
    files: filesIn(troupe.home),
    messages: channels.flatMap(({ messages }) =>
      messages.map((message) => ({
        id: message.id,
        text: message.text,
        isEphemeral: message.ephemeral,
        recipientId: message.channel.recipient?.id,
        isProgress: showsProgress(message),
        attachments: message.attachments.map(({ name }) => name),
      })),
    ),
  };
}

/** `{where, text}` for the errors that Troupe stored, and for everything that it ever showed on Discord. */
export function errorTexts({ troupe, discord }, { requests, jobRows }) {
  const stored = [...jobRows.map(({ error }) => error), ...requests.map(({ delivery_error }) => delivery_error)];
  return [
    { where: 'a stored error', text: stored.join('\n') },
    { where: 'the audit log', text: JSON.stringify(query(troupe, 'SELECT * FROM audit_log')) },
    { where: 'a message to Discord', text: JSON.stringify(discord.requests.map(({ body }) => body)) },
  ];
}
