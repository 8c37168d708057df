import { useRef, useState } from 'preact/hooks';
import { ApiError, request } from '../../../lib/api.js';
import { useLeaveGuard } from '../../../lib/router.js';
import { toast } from '../../../ui/index.js';
import { type Clash, type Data, isSame, merge, parseEntry, printEntry } from '../form/data.js';

export interface Version {
  text: string;
  data: Data;
  etag: string;
}

export interface Conflict {
  theirs: Version;
  data: Data;
  clashes: Clash[];
}

export interface Editor {
  saved: Version;
  text: string;
  /** Undefined while the text is not an entry, and `problem` says why. */
  data?: Data;
  problem?: string;
  isDirty: boolean;
  conflict?: Conflict;
  setText(text: string): void;
  save(): Promise<void>;
  /** Saves the outcome of a conflict, or with nothing goes back to editing. */
  settle(data?: Data): Promise<void>;
  /** Takes in a change that another route has made to the file. */
  refresh(): Promise<void>;
}

async function versionOf(response: Response): Promise<Version> {
  const text = await response.text();
  return { text, data: JSON.parse(text), etag: response.headers.get('etag') ?? '' };
}

export async function readVersion(url: string): Promise<Version> {
  return versionOf(await request('GET', url));
}

/** As typed, because parsing would round long numbers and move integer keys. */
export function sendEntry(method: string, url: string, text: string, etag?: string): Promise<Response> {
  const headers = { 'content-type': 'application/json', ...(etag && { 'if-match': etag }) };
  return request(method, url, { body: new Blob([text]), headers });
}

export function useEditor(url: string, first: Version): Editor {
  const [state, setState] = useState({ saved: first, text: first.text });
  const [conflict, setConflict] = useState<Conflict | undefined>(undefined);
  const latest = useRef(state);
  latest.current = state;
  const { saved, text } = state;
  const { data, problem } = parseEntry(text);
  const isDirty = text !== saved.text && !isSame(data, saved.data);
  useLeaveGuard(isDirty);

  /** Moves on to `next`, with whatever has been typed since `since`. An edit that clashes is left for Save. */
  function adopt(next: Version, since: Data): void {
    const now = parseEntry(latest.current.text).data;
    const joined = now && merge(since, now, next.data);
    if (!joined || joined.clashes.length > 0) return;
    setState({ saved: next, text: isSame(joined.data, next.data) ? next.text : printEntry(joined.data) });
  }

  async function write(body: string, base: Version): Promise<void> {
    try {
      const next = await versionOf(await sendEntry('PUT', url, body, base.etag));
      if (latest.current.text === text) setState({ saved: next, text: next.text });
      else if (base === saved) setState({ saved: next, text: latest.current.text });
      else adopt(next, data ?? {});
      toast(base === saved ? 'Saved' : 'Saved, together with the changes made elsewhere');
    } catch (error) {
      if (!(error instanceof ApiError) || error.status !== 412) throw error;
      const theirs = await readVersion(url);
      if (theirs.etag === base.etag) throw error;
      const joined = merge(base.data, JSON.parse(body), theirs.data);
      if (joined.clashes.length > 0) setConflict({ theirs, ...joined });
      else await write(printEntry(joined.data), theirs);
    }
  }

  return {
    ...{ saved, text, data, problem, isDirty, conflict },
    setText: (given) => setState((last) => ({ ...last, text: given })),
    save: () => (problem ? Promise.reject(new Error(problem)) : write(text, saved)),
    async settle(chosen): Promise<void> {
      if (chosen && conflict) await write(printEntry(chosen), conflict.theirs);
      setConflict((last) => (last === conflict ? undefined : last));
    },
    async refresh(): Promise<void> {
      const next = await readVersion(url);
      adopt(next, latest.current.saved.data);
    },
  };
}
