import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { WorkflowView } from '../../../routes/workflows.js';
import { useDebounced, usePaged } from '../../lib/load.js';
import { useQuery } from '../../lib/router.js';
import { useStore, useStored } from '../../lib/store.js';
import { Button, Page, Panel, TextField, toast } from '../../ui/index.js';
import { NameDialog } from '../../ui/name-dialog.js';
import { LoraField } from '../library/form/name-fields.js';
import { TagField } from '../library/form/tag-field.js';
import { type Address, pageOf, takesSeveral } from '../library/shapes.js';
import { type Choices, KEYS, lastMix, picksOf, rememberMix, SLOTS, savePreset, selectionOf } from './choices.js';
import { PromptPreview } from './preview.js';
import { Results, showResults } from './results.js';
import { MAX_CAP, submit, useEndless } from './runs.js';
import { Slot } from './slot.js';
import { NO_START, orderOf, StartingPicture, starting } from './starting-picture.js';
import './generate.css';

const ASPECTS = ['square', 'portrait', 'landscape', '16:9', '9:16'];

function only(query: Choices): Choices {
  return Object.fromEntries(KEYS.map((key) => [key, query[key] ?? '']));
}

/** The address follows the form after a pause, because browsers limit how often it may change. */
function useChoices(): [Choices, (changes: Choices) => void] {
  const [query, setQuery] = useQuery();
  const [choices, setChoices] = useState(() => only(KEYS.some((key) => query[key]) ? query : lastMix.value));
  const [settled, addressed] = [useDebounced(JSON.stringify(choices), 300), JSON.stringify(only(query))];
  useEffect(() => void (settled !== addressed && setQuery(JSON.parse(settled))), [settled]);
  // An address with no choices is the link in the navigation, which must not empty the form.
  useEffect(() => {
    if (settled === addressed) return;
    if (KEYS.some((key) => query[key])) setChoices(JSON.parse(addressed));
    else setQuery(JSON.parse(settled));
  }, [addressed]);
  useLayoutEffect(() => rememberMix(choices), [choices]);
  return [choices, (changes) => setChoices((last) => ({ ...last, ...changes }))];
}

function useWorkflowNames(): { value: string; label: string }[] {
  const { data = [] } = usePaged<WorkflowView>('/api/v1/workflows');
  return data.filter(({ ready, enabled }) => ready && enabled).map(({ id, title }) => ({ value: id, label: title }));
}

export default function GeneratePage(): VNode {
  const [choices, change] = useChoices();
  const [cap, setCap] = useStored('endless-cap', '10');
  const [isSaving, setSaving] = useState(false);
  const [preset, setPreset] = useState<(Address & { name: string }) | undefined>(undefined);
  const workflows = useWorkflowNames();
  const selection = selectionOf(choices);
  const order = { ...selection, ...orderOf(useStore(starting)) };
  const endless = useEndless(order);
  const isBlank = Object.keys(order).length === 0;
  const bind = (key: keyof Choices): { value: string; onChange(value: string): void } => ({
    value: choices[key] ?? '',
    onChange: (value) => change({ [key]: value }),
  });

  function clear(): void {
    change(only({}));
    starting.set(NO_START);
  }

  function startEndless(): void {
    const most = Number(cap);
    if (Number.isInteger(most) && most >= 1 && most <= MAX_CAP) endless.start(most);
    else toast(`Give Endless a cap from 1 to ${MAX_CAP}.`, 'bad');
  }

  return (
    <Page
      title="Generate"
      lead="Mix and match the library. Random picks are drawn anew for each picture."
      actions={
        <>
          <Button disabled={isBlank} onClick={clear}>
            Clear
          </Button>
          <Button disabled={isBlank} onClick={() => setSaving(true)}>
            Save as a preset
          </Button>
        </>
      }
    >
      {preset && (
        <p class="notice good" role="status">
          Saved as <a href={pageOf(preset)}>{preset.name}</a>.
        </p>
      )}
      <div class="generate">
        <div class="stack">
          <Panel title="Cast and setting">
            <div>
              {SLOTS.map((kind) => (
                <Slot
                  key={kind}
                  kind={kind}
                  picks={picksOf(choices, kind)}
                  joins={kind === 'outfit' ? picksOf(choices, 'character').length > 1 : takesSeveral(kind)}
                  onChange={(picks) => change({ [kind]: picks.join(',') })}
                />
              ))}
            </div>
          </Panel>
          <StartingPicture />
          <Panel title="Your words and settings">
            <TagField label="Prompt" {...bind('prompt')} />
            <TagField label="Negative" {...bind('negative')} />
            <LoraField several label="LoRAs" placeholder="name:0.7, other" {...bind('lora')} />
            <TextField label="Workflow" placeholder="The model's own" suggestions={workflows} {...bind('workflow')} />
            <div class="generate-settings">
              <TextField label="Aspect" placeholder="Usual" suggestions={ASPECTS} {...bind('aspect')} />
              <TextField label="Seed" placeholder="Random" {...bind('seed')} />
              <TextField label="Pictures" type="number" min={1} placeholder="1" {...bind('count')} />
              <TextField label="Steps" type="number" min={1} placeholder="Usual" {...bind('steps')} />
              <TextField label="CFG" type="number" min={0} step="any" placeholder="Usual" {...bind('cfg')} />
              <TextField label="Endless cap" type="number" min={1} max={MAX_CAP} value={cap} onChange={setCap} />
            </div>
          </Panel>
        </div>
        <div class="generate-output">
          <div class="generate-go row">
            <Button kind="primary" icon="spark" disabled={isBlank} onClick={() => submit(order).then(showResults)}>
              Generate
            </Button>
            <Button
              icon={endless.isRunning ? 'pause' : 'play'}
              disabled={isBlank && !endless.isRunning}
              onClick={endless.isRunning ? endless.stop : startEndless}
            >
              {endless.isRunning ? 'Stop' : 'Endless'}
            </Button>
            <span class="muted" role="status">
              {endless.note}
            </span>
          </div>
          <PromptPreview selection={selection} />
          <Results onSeed={(seed) => change({ seed })} />
        </div>
      </div>
      {isSaving && (
        <NameDialog
          title="Save as a preset"
          action="Save"
          onSubmit={async (name) => setPreset({ ...(await savePreset(name, selection)), name })}
          onClose={() => setSaving(false)}
        />
      )}
    </Page>
  );
}
