import type { Actor } from '../../base/access/actor.js';
import { newId } from '../../base/common/ids.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import { randomSeed } from '../../planning/prompt/random.js';
import { NO_PICKS, type Picks, type Tab } from '../preferences/picks.js';

const PANELS_PER_MEMBER = 10;
const KEPT_MS = 90 * 24 * 60 * 60_000;

export interface Panel {
  id: string;
  draft: Picks;
  /** Undefined leaves it to the member's preferences. */
  isPrivate?: boolean;
  /** Holds the preview's random draws still while the member changes other things. */
  seed: string;
  tab: Tab;
  /** From 0. It may lie past the end of a list that has shrunk. */
  page: number;
  search: string;
  showsCovers: boolean;
}

export type PanelChange = Partial<Omit<Panel, 'id'>>;

/** The stored state behind each member's latest panels. */
export class Panels {
  readonly #db: Database;
  readonly #inTurn = createSerial();

  constructor(db: Database) {
    this.#db = db;
  }

  /** A new panel carries on with the member's last mix. */
  async open(actor: Actor, isPrivate?: boolean): Promise<Panel> {
    const latest = this.#db.selectFrom('studio_panels').where('owner_id', '=', actor.id).orderBy('used_at', 'desc');
    const last = await latest.select('state').executeTakeFirst();
    const draft = last ? (JSON.parse(last.state) as Panel).draft : NO_PICKS;
    const id = newId();
    const panel: Panel = {
      id,
      draft,
      isPrivate,
      seed: randomSeed(),
      tab: 'character',
      page: 0,
      search: '',
      showsCovers: false,
    };
    await this.#db
      .insertInto('studio_panels')
      .values({ id, owner_id: actor.id, state: JSON.stringify(panel), used_at: Date.now() })
      .execute();
    await this.#db
      .deleteFrom('studio_panels')
      .where('owner_id', '=', actor.id)
      .where('id', 'not in', latest.select('id').limit(PANELS_PER_MEMBER))
      .execute();
    return panel;
  }

  async find(actor: Actor, id: string): Promise<Panel | undefined> {
    const row = await this.#db
      .selectFrom('studio_panels')
      .select('state')
      .where('id', '=', id)
      .where('owner_id', '=', actor.id)
      .executeTakeFirst();
    return row && JSON.parse(row.state);
  }

  /** `change` sees the newest state, so that of two quick presses neither is lost. */
  change(actor: Actor, panel: Panel, change: (current: Panel) => PanelChange): Promise<void> {
    return this.#inTurn(async () => {
      const current = (await this.find(actor, panel.id)) ?? panel;
      await this.#db
        .updateTable('studio_panels')
        .set({ state: JSON.stringify({ ...current, ...change(current) }), used_at: Date.now() })
        .where('id', '=', panel.id)
        .where('owner_id', '=', actor.id)
        .execute();
    });
  }

  async pruneUnused(): Promise<void> {
    await this.#db
      .deleteFrom('studio_panels')
      .where('used_at', '<', Date.now() - KEPT_MS)
      .execute();
  }
}
