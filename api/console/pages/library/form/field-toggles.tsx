import type { VNode } from 'preact';
import { words } from '../../../lib/format.js';
import { Checkbox, Panel } from '../../../ui/index.js';
import { edited, isData, textOf, valueAt } from './data.js';
import type { EntryFormProps } from './entry-form.js';

/** Edits `default_fields`, where an empty list means all. */
export function FieldToggles({ info, data, saved = {}, onChange }: EntryFormProps): VNode {
  const sections = Object.entries(info.sections).map(([name, listed]): [string, string[]] => {
    const own = Object.entries(isData(data[name]) ? data[name] : {}).filter(([, value]) => !isData(value));
    return [name, [...new Set([...listed, ...own.map(([key]) => key)])]];
  });
  if (info.kind === 'character') sections.unshift(['special', ['name']]);
  const all = sections.flatMap(([name, keys]) => keys.map((key) => `${name}::${key}`.toLowerCase()));
  const listed = textOf(data.default_fields)
    .split(',')
    .flatMap((field) => field.trim().toLowerCase() || []);
  const used = listed.length > 0 ? listed : all;

  function toggle(field: string, isOn: boolean): void {
    const next = isOn ? [...used, field] : used.filter((each) => each !== field);
    onChange(edited(data, saved, ['default_fields'], all.every((each) => next.includes(each)) ? [] : next));
  }

  return (
    <Panel title="Fields that prompts use">
      <p class="muted">A field that is switched off keeps its text. A preset or a request can still ask for it.</p>
      {sections.map(([name, keys]) => (
        <fieldset key={name} class="library-group">
          <legend>{words(name)}</legend>
          <div class="library-fields">
            {keys.map((key) => {
              const field = `${name}::${key}`.toLowerCase();
              return (
                <Checkbox
                  key={key}
                  label={words(key)}
                  hint={textOf(valueAt(data, [name, key]))}
                  value={used.includes(field)}
                  disabled={used.length === 1 && used[0] === field}
                  onChange={(isOn) => toggle(field, isOn)}
                />
              );
            })}
          </div>
        </fieldset>
      ))}
    </Panel>
  );
}
