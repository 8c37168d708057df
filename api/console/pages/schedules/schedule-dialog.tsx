import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ScheduleView } from '../../../routes/schedules.js';
import { api, path } from '../../lib/api.js';
import { words } from '../../lib/format.js';
import { Dialog, Form, Select, TextField } from '../../ui/index.js';
import { textOf } from '../library/form/data.js';
import { ContestFields, contestTermsOf, PlaceFields, placeOf, type Typed, useTyped } from './typed-fields.js';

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
  contest: ['character', 'style'],
};
const TIME_ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone')];

function textsOf(schedule: ScheduleView | undefined): Typed['values'] {
  if (!schedule) return { timezone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  const all = Object.entries({ ...schedule, ...schedule.selection, ...schedule.contest });
  return Object.fromEntries(all.map(([name, value]) => [name, textOf(value)]));
}

/** Adds a schedule, or changes the one that is given. */
export function ScheduleDialog({ schedule, onClose }: { schedule?: ScheduleView; onClose(): void }): VNode {
  const [kind, setKind] = useState<Kind>(schedule?.kind ?? 'top');
  const typed = useTyped(textsOf(schedule));
  const { values, bind, filled } = typed;
  const isContest = kind === 'contest';

  async function save(): Promise<void> {
    // What the API or a command has set, and this form has no field for, stays.
    const unseen = Object.entries(kind === schedule?.kind ? schedule.selection : {}).filter(
      ([name]) => !DRAWN[kind].includes(name),
    );
    const body = {
      ...placeOf(typed),
      ...filled(['when', 'timezone', 'title']),
      kind,
      count: values.count ? Number(values.count) : undefined,
      selection: { ...Object.fromEntries(unseen), ...filled(DRAWN[kind]) },
      contest: isContest ? contestTermsOf(typed) : undefined,
    };
    await (schedule ? api.put(path`/api/v1/schedules/${schedule.id}`, body) : api.post('/api/v1/schedules', body));
    onClose();
  }

  return (
    <Dialog title={schedule ? 'Edit the schedule' : 'New schedule'} onClose={onClose}>
      <Form action={schedule ? 'Save' : 'Add the schedule'} onSubmit={save} onCancel={onClose}>
        <div class="columns">
          <Select<Kind>
            label="What to post"
            options={Object.entries(KIND_LABELS).map(([value, label]) => ({ value: value as Kind, label }))}
            value={kind}
            onChange={setKind}
          />
          <TextField
            label={isContest ? 'Winners' : 'Images in each post'}
            type="number"
            min={1}
            placeholder="The usual number"
            {...bind('count')}
          />
          <PlaceFields typed={typed} isServerFixed={schedule !== undefined} />
          <TextField label="When" hint="daily 18:00, friday 6pm, or cron" required {...bind('when')} />
          <TextField label="Time zone" suggestions={TIME_ZONES} {...bind('timezone')} />
          <TextField
            label={isContest ? 'Theme' : 'Title'}
            required={isContest}
            placeholder={isContest ? '' : 'Optional'}
            {...bind('title')}
          />
          {isContest && <ContestFields typed={typed} />}
          {DRAWN[kind].map((name) => (
            <TextField
              key={name}
              label={words(name)}
              placeholder={name === 'prompt' || isContest ? 'Optional' : 'A name, or random'}
              {...bind(name)}
            />
          ))}
        </div>
      </Form>
    </Dialog>
  );
}
