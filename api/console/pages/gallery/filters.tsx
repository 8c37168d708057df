import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useGuilds } from '../../lib/guilds.js';
import { useQuery } from '../../lib/router.js';
import { IdField } from '../../ui/id-field.js';
import { LoraField } from '../library/form/name-fields.js';
import { KIND_LABELS, KINDS, type Kind, useEntryNames } from './entry-names.js';
import { Filters, SwitchFilter, TextFilter } from './parts/index.js';

const OTHER_KINDS = KINDS.filter((kind) => kind !== 'character');
const TUCKED = [...OTHER_KINDS, 'lora', 'since', 'until', 'member_id', 'guild_id', 'favourite_of'];
export const FILTERS = ['text', 'character', 'favourites', ...TUCKED];

export function GalleryFilters(): VNode {
  const [query, change] = useQuery();
  const guilds = useGuilds();
  const more = (
    <>
      {OTHER_KINDS.map((kind) => (
        <EntryFilter key={kind} kind={kind} />
      ))}
      <LoraField label="LoRA" value={query.lora ?? ''} onChange={(lora) => change({ lora })} />
      <TextFilter name="since" label="Since" placeholder="7d, or a date" />
      <TextFilter name="until" label="Until" placeholder="2026-03-14" />
      <TextFilter name="member_id" label="Member id" />
      <IdField
        label="Server"
        known={guilds}
        none="Every server"
        value={query.guild_id ?? ''}
        onChange={(guild_id) => change({ guild_id })}
      />
      <TextFilter name="favourite_of" label="Favourite of" placeholder="Member id" />
    </>
  );
  return (
    <Filters tucked={TUCKED} more={more}>
      <TextFilter name="text" type="search" label="Words of the prompt" />
      <EntryFilter kind="character" />
      <SwitchFilter name="favourites" label="Favourites" />
    </Filters>
  );
}

function EntryFilter({ kind }: { kind: Kind }): VNode {
  const [query] = useQuery();
  const [isUsed, setUsed] = useState(false);
  const names = useEntryNames(kind, isUsed ? (query[kind] ?? '') : undefined);
  return (
    <div class="field" onFocusIn={() => setUsed(true)}>
      <TextFilter name={kind} label={KIND_LABELS[kind]} suggestions={names} />
    </div>
  );
}
