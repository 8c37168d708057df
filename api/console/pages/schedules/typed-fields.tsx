import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useGuild, useGuilds } from '../../lib/guilds.js';
import { IdField, TextField } from '../../ui/index.js';

export interface Typed {
  values: Record<string, string | undefined>;
  bind(name: string): { name: string; value: string; onChange(value: string): void };
  /** Those of the named values that are not empty. */
  filled(names: string[]): Record<string, string>;
}

/** A form's text, by the paths of its request. */
export function useTyped(initial: Typed['values']): Typed {
  const [values, setValues] = useState(initial);
  return {
    values,
    bind: (name) => ({
      name,
      value: values[name] ?? '',
      onChange: (value) => setValues((last) => ({ ...last, [name]: value })),
    }),
    filled: (names) => Object.fromEntries(names.flatMap((name) => (values[name] ? [[name, values[name]]] : []))),
  };
}

export function PlaceFields({ typed, isServerFixed }: { typed: Typed; isServerFixed?: boolean }): VNode {
  const guilds = useGuilds();
  const guildId = typed.values.guild_id ?? guilds[0]?.id ?? '';
  const { channels } = useGuild(guilds.length > 0 ? guildId : undefined);

  function chooseServer(id: string): void {
    typed.bind('guild_id').onChange(id);
    typed.bind('channel_id').onChange('');
  }

  return (
    <>
      {!isServerFixed && (
        <IdField label="Server" name="guild_id" known={guilds} none="Choose" value={guildId} onChange={chooseServer} />
      )}
      <IdField label="Channel" known={channels} none="Choose" {...typed.bind('channel_id')} />
    </>
  );
}

/** What `PlaceFields` adds to a request. */
export function placeOf({ values, filled }: Typed): Record<string, string> {
  if (!values.channel_id) throw new Error('Choose the channel to post in.');
  return filled(['guild_id', 'channel_id']);
}

export function ContestFields({ typed: { bind } }: { typed: Typed }): VNode {
  return (
    <>
      <TextField label="Open for (hours)" type="number" step="any" required {...bind('hours')} />
      <TextField label="Entries for each member" type="number" min={1} placeholder="1" {...bind('entries')} />
    </>
  );
}

export function contestTermsOf({ values: { hours, entries } }: Typed): { hours: number; entries: number } {
  return { hours: Number(hours), entries: Number(entries || 1) };
}
