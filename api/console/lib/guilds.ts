import type { GuildView, NamedView } from '../../routes/status.js';
import { path } from './api.js';
import { useLoad, usePaged } from './load.js';

/** The bot's servers. Empty while Discord is away, and then ids stand in for names. */
export function useGuilds(): NamedView[] {
  return usePaged<NamedView>('/api/v1/guilds').data ?? [];
}

export function useGuild(id: string | undefined): Pick<GuildView, 'channels' | 'roles'> & { name?: string } {
  const { data } = useLoad<GuildView>(id ? path`/api/v1/guilds/${id}` : undefined);
  const channels = (data?.channels ?? []).map((channel) => ({ ...channel, name: `#${channel.name}` }));
  return { name: data?.name, channels, roles: data?.roles ?? [] };
}

export function nameIn(known: NamedView[], id: string | null): string | null {
  return known.find((each) => each.id === id)?.name ?? id;
}
