import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { z } from 'zod';
import { writeAtomically } from '../common/atomic-write.js';
import { codeOf, messageOf, UserError } from '../common/errors.js';

export const DATABASE_FILE = 'troupe.db';
const LOCK_FILE = 'troupe.lock';
const INSTANCE_FILE = 'instance.json';
const QUEUE_FOLDER = 'queue';
export const IMAGES_FOLDER = 'images';
export const COPIES_FOLDER = 'database-copies';

/** What a home holds only for the sake of a running process, and can do without. */
export const PROCESS_FILES = [LOCK_FILE, INSTANCE_FILE, QUEUE_FOLDER];

const instanceSchema = z.object({ pid: z.number(), url: z.string(), key: z.string() });

/** How commands on this machine reach the process that holds a home. The key lasts as long as that process. */
export type Instance = z.infer<typeof instanceSchema>;

export class HomeInUseError extends UserError {
  readonly instance: Instance | undefined;

  constructor(folder: string, instance: Instance | undefined) {
    const holder = instance ? ` (process ${instance.pid}, at ${instance.url})` : '';
    super('conflict', `Another Troupe${holder} is using ${folder}. Stop it, or set TROUPE_HOME to another folder.`);
    this.instance = instance;
  }
}

/** The folder that holds all state, locked for this process. */
export interface Home {
  database: string;
  images: string;
  queue: string;
  announce(instance: Instance): Promise<void>;
  release(): void;
}

export function claimHome(folder: string): Home {
  const instanceFile = join(folder, INSTANCE_FILE);
  let lock: Sqlite.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    // SQLite's file lock works on every system, and dies with the process, so there is never a stale one.
    lock = new Sqlite(join(folder, LOCK_FILE), { timeout: 0 });
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    rmSync(instanceFile, { force: true });
  } catch (error) {
    lock?.close();
    if (codeOf(error) === 'SQLITE_BUSY') throw new HomeInUseError(folder, findInstance(folder));
    throw new UserError(
      'invalid_settings',
      `Troupe cannot write to ${folder} (${codeOf(error) ?? messageOf(error)}). Set TROUPE_HOME to a folder that it can.`,
    );
  }
  return {
    database: join(folder, DATABASE_FILE),
    images: join(folder, IMAGES_FOLDER),
    queue: join(folder, QUEUE_FOLDER),
    announce: (instance) => writeAtomically(instanceFile, JSON.stringify(instance), 0o600),
    release(): void {
      // After an earlier release, the instance file may be that of the next process to lock the home.
      if (!lock.open) return;
      rmSync(instanceFile, { force: true });
      lock.close();
    },
  };
}

/** What the home's holder announced, without taking the lock. After a crash it may name a process that is gone. */
export function findInstance(folder: string): Instance | undefined {
  try {
    return instanceSchema.parse(JSON.parse(readFileSync(join(folder, INSTANCE_FILE), 'utf8')));
  } catch {
    // The holder is still starting, or serves no API.
    return undefined;
  }
}
