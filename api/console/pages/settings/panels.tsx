import type { VNode } from 'preact';
import type { SettingsView } from '../../../routes/settings.js';
import type { GuildView, StatusView } from '../../../routes/status.js';
import { nameIn } from '../../lib/guilds.js';
import { useLoad } from '../../lib/load.js';
import { Button, Checkbox, IdField, Panel, Select, TextField } from '../../ui/index.js';
import { AddRole, IdsField, LinesField, NumberField } from './fields.js';

type Allowance = SettingsView['roles'][string];
type KeyOf<T> = { [Key in keyof SettingsView]: SettingsView[Key] extends T ? Key : never }[keyof SettingsView];
interface Binding<T> {
  name: string;
  value: T;
  onChange(value: T): void;
}

const ALLOWANCE: Record<keyof Allowance, string> = {
  max_waiting: 'Unfinished images',
  daily_images: 'Images a day',
  daily_gpu_minutes: 'GPU minutes a day',
  cooldown_seconds: 'Seconds between requests',
  weight: 'Weight in the queue',
};
const ALLOWANCE_KEYS = Object.keys(ALLOWANCE) as (keyof Allowance)[];

interface Props extends Pick<GuildView, 'channels' | 'roles'> {
  settings: SettingsView;
  onChange(change: Partial<SettingsView>): void;
}

export function SettingsPanels({ settings, channels, roles, onChange }: Props): VNode {
  const allowsAdult = useLoad<StatusView>('/api/v1/status').data?.allow_adult;
  const bind = <Key extends keyof SettingsView>(key: Key): Binding<SettingsView[Key]> => ({
    name: key,
    value: settings[key],
    onChange: (value) => onChange({ [key]: value }),
  });
  const number = (key: KeyOf<number | null>): Binding<number | null> & { required: boolean } => ({
    ...bind(key),
    required: !key.startsWith('daily_'),
  });
  const optional = (key: Exclude<KeyOf<string | null>, 'hide_previews_from'>): Binding<string> => ({
    name: key,
    value: settings[key] ?? '',
    onChange: (value) => onChange({ [key]: value || null }),
  });
  const setRole = (id: string, allowance: Allowance | undefined): void =>
    onChange({ roles: { ...settings.roles, [id]: allowance } as SettingsView['roles'] });

  return (
    <>
      <Panel title="Who and where">
        <div class="columns">
          <IdsField
            label="Allowed channels"
            hint="With none, Troupe answers everywhere."
            known={channels}
            {...bind('allowed_channel_ids')}
          />
          <IdsField
            label="Allowed roles"
            hint="With none, everyone may use it."
            known={roles}
            {...bind('allowed_role_ids')}
          />
        </div>
      </Panel>
      <Panel title="Defaults and limits">
        <div class="columns">
          <TextField label="Default checkpoint" placeholder="None" {...optional('default_checkpoint')} />
          <TextField label="Default preset" placeholder="None" {...optional('default_preset')} />
        </div>
        <div class="columns">
          <NumberField label="Most pixels" hint="Width times height" {...number('max_pixels')} />
          <NumberField label="Most steps" {...number('max_steps')} />
          <NumberField label="Most images in a request" {...number('max_count')} />
        </div>
      </Panel>
      <Panel title="Each member's quota">
        <div class="columns">
          {ALLOWANCE_KEYS.map((key) => (
            <NumberField
              key={key}
              label={ALLOWANCE[key]}
              step="any"
              placeholder={key.startsWith('daily_') ? 'No limit' : undefined}
              {...number(key)}
            />
          ))}
        </div>
        {Object.entries(settings.roles).map(
          ([id, allowance]) =>
            allowance && (
              <RoleQuota
                key={id}
                id={id}
                name={nameIn(roles, id) ?? id}
                allowance={allowance}
                onChange={(changed) => setRole(id, changed)}
              />
            ),
        )}
        <AddRole known={roles} onAdd={(id) => setRole(id, settings.roles[id] ?? {})} />
      </Panel>
      <Panel title="Content">
        <Checkbox
          label="Allow adult content in age-restricted channels"
          hint={allowsAdult === false && 'This has no effect while TROUPE_ALLOW_ADULT is off.'}
          {...bind('allow_adult')}
        />
        <Checkbox label="Posted files carry their prompt and settings" {...bind('recipe_in_files')} />
        <div class="columns">
          <LinesField label="Blocked terms" hint="Separated by lines or commas" {...bind('blocked_terms')} />
          <LinesField label="Hidden" hint="Such as lora:styles/*" {...bind('hidden')} />
          <LinesField label="Visible" hint="A kind named here has only these" {...bind('visible')} />
          <Select
            label="Hide previews from level"
            options={['PG', 'PG13', 'R', 'X', 'XXX']}
            {...bind('hide_previews_from')}
          />
        </div>
        <div class="columns">
          <NumberField label="Spoiler from" hint="The picture check's score, in percent" {...number('spoiler_from')} />
          <NumberField
            label="Withhold from"
            hint="A moderator can release a false alarm"
            {...number('withhold_from')}
          />
        </div>
      </Panel>
      <Panel title="Members' own characters">
        <Checkbox label="Members may make and use characters of their own" {...bind('own_characters')} />
        <Checkbox label="A moderator approves each before it is shared" {...bind('approve_characters')} />
        <NumberField label="Characters for each member" {...number('max_own_characters')} />
      </Panel>
      <Panel title="Reports and the showcase">
        <div class="columns">
          <IdField label="Report channel" known={channels} none="None" {...optional('report_channel_id')} />
          <IdField label="Showcase channel" known={channels} none="None" {...optional('showcase_channel_id')} />
          <NumberField label="Favourites for the showcase" {...number('showcase_favourites')} />
        </div>
      </Panel>
    </>
  );
}

function RoleQuota(props: {
  id: string;
  name: string;
  allowance: Allowance;
  onChange(changed: Allowance | undefined): void;
}): VNode {
  const { id, name, allowance, onChange } = props;
  const isUnlimited = allowance.daily_images === null;
  return (
    <section class="settings-role" aria-label={name}>
      <div class="row between">
        <h3>{name}</h3>
        <Button
          small
          kind="quiet"
          icon="trash"
          label={`Remove the quota of ${name}`}
          onClick={() => onChange(undefined)}
        />
      </div>
      <div class="columns">
        {ALLOWANCE_KEYS.map((key) => (
          <NumberField
            key={key}
            label={ALLOWANCE[key]}
            name={`roles.${id}.${key}`}
            step="any"
            placeholder={allowance[key] === null ? 'No limit' : 'As above'}
            value={allowance[key] ?? null}
            onChange={(value) => onChange({ ...allowance, [key]: value ?? undefined })}
          />
        ))}
      </div>
      <Checkbox
        label="No daily limit"
        value={isUnlimited}
        onChange={(on) =>
          onChange({ ...allowance, daily_images: on ? null : undefined, daily_gpu_minutes: on ? null : undefined })
        }
      />
    </section>
  );
}
