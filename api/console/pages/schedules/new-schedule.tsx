import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ScheduleView } from '../../../routes/schedules.js';
import { api } from '../../lib/api.js';
import { words } from '../../lib/format.js';
import { useGuild, useGuilds } from '../../lib/guilds.js';
import { Dialog, Form, IdField, Select, TextField } from '../../ui/index.js';

type Kind = ScheduleView['kind'];

export const KIND_LABELS: Record<Kind, string> = {
  top: 'Top favourites',
  fresh: 'Fresh renders',
  spotlight: 'Character spotlight',
  contest: 'Contest',
};
const DRAWN: Record<Kind, string[]> = {
  top: [],
  fresh: ['preset', 'character', 'scene', 'style', 'prompt'],
  spotlight: ['preset', 'scene', 'style', 'prompt'],
  contest: [],
};
const TIME_ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone')];

export function NewSchedule({ onClose }: { onClose(): void }): VNode {
  const [kind, setKind] = useState<Kind>('top');
  const [typed, setTyped] = useState<Record<string, string>>({
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  });
  const guilds = useGuilds();
  const guildId = typed.guild_id ?? guilds[0]?.id ?? '';
  const { channels } = useGuild(guilds.length > 0 ? guildId : undefined);
  const bind = (name: string): { value: string; onChange(value: string): void } => ({
    value: typed[name] ?? '',
    onChange: (value) => setTyped((last) => ({ ...last, [name]: value })),
  });
  const filled = (names: string[]): object =>
    Object.fromEntries(names.flatMap((name) => (typed[name] ? [[name, typed[name]]] : [])));

  async function add(): Promise<void> {
    if (!typed.channel_id) throw new Error('Choose the channel to post in.');
    await api.post('/api/v1/schedules', {
      ...filled(['when', 'timezone', 'channel_id', 'title']),
      kind,
      guild_id: guildId || undefined,
      count: typed.count ? Number(typed.count) : undefined,
      selection: filled(DRAWN[kind]),
    });
    onClose();
  }

  return (
    <Dialog title="New schedule" onClose={onClose}>
      <Form action="Add the schedule" onSubmit={add} onCancel={onClose}>
        <div class="columns">
          <Select<Kind>
            label="What to post"
            options={Object.entries(KIND_LABELS).map(([value, label]) => ({ value: value as Kind, label }))}
            value={kind}
            onChange={setKind}
          />
          <TextField
            label="Images in each post"
            type="number"
            min={1}
            placeholder="The usual number"
            {...bind('count')}
          />
          <IdField
            label="Server"
            known={guilds}
            none="Choose"
            value={guildId}
            onChange={(guild_id) => setTyped({ ...typed, guild_id, channel_id: '' })}
          />
          <IdField label="Channel" known={channels} none="Choose" {...bind('channel_id')} />
          <TextField label="When" hint="daily 18:00, friday 6pm, or cron" required {...bind('when')} />
          <TextField label="Time zone" suggestions={TIME_ZONES} {...bind('timezone')} />
          <TextField label="Title" placeholder="Optional" {...bind('title')} />
          {DRAWN[kind].map((name) => (
            <TextField
              key={name}
              label={words(name)}
              placeholder={name === 'prompt' ? 'Optional' : 'A name, or random'}
              {...bind(name)}
            />
          ))}
        </div>
      </Form>
    </Dialog>
  );
}
