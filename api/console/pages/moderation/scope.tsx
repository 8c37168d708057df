import type { VNode } from 'preact';
import type { NamedView } from '../../../routes/status.js';
import { useQuery } from '../../lib/router.js';
import { IdField } from '../../ui/index.js';

export interface Scope {
  guilds: NamedView[];
  /** Undefined for every server. */
  guildId: string | undefined;
}

export function ServerFilter({ guilds, guildId = '' }: Scope): VNode {
  const [, setQuery] = useQuery();
  return (
    <IdField
      label="Server"
      known={guilds}
      none="Every server"
      value={guildId}
      onChange={(guild_id) => setQuery({ guild_id })}
    />
  );
}
