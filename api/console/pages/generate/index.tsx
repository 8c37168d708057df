import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useDebounced } from '../../lib/load.js';
import { useQuery } from '../../lib/router.js';
import { useStored } from '../../lib/store.js';
import { Button, Page, Panel, TextField, toast } from '../../ui/index.js';
import { TagField } from '../library/form/tag-field.js';
import { NameDialog } from '../library/name-dialog.js';
import { type Address, pageOf, takesSeveral } from '../library/shapes.js';
import { type Choices, KEYS, picksOf, SLOTS, savePreset, selectionOf } from './choices.js';
import { PromptPreview } from './preview.js';
import { Results, showResults } from './results.js';
import { MAX_CAP, submit, useEndless } from './runs.js';
import { Slot } from './slot.js';
import './generate.css';

const ASPECTS = ['square', 'portrait', 'landscape', '16:9', '9:16'];

function only(query: Choices): Choices {
  return Object.fromEntries(KEYS.map((key) => [key, query[key] ?? '']));
}

/** The address follows the form after a pause, because browsers limit how often it may change. */
function useChoices(): [Choices, (changes: Choices) => void] {
  const [query, setQuery] = useQuery();
  const [choices, setChoices] = useState(only(query));
  const [settled, addressed] = [useDebounced(JSON.stringify(choices), 300), JSON.stringify(only(query))];
  useEffect(() => void (settled !== addressed && setQuery(JSON.parse(settled))), [settled]);
  useEffect(() => void (settled !== addressed && setChoices(JSON.parse(addressed))), [addressed]);
  return [choices, (changes) => setChoices((last) => ({ ...last, ...changes }))];
}

export default function GeneratePage(): VNode {
  const [choices, change] = useChoices();
  const [cap, setCap] = useStored('endless-cap', '10');
  const [isSaving, setSaving] = useState(false);
  const [preset, setPreset] = useState<(Address & { name: string }) | undefined>(undefined);
  const selection = selectionOf(choices);
  const endless = useEndless(selection);
  const isBlank = Object.keys(selection).length === 0;
  const bind = (key: keyof Choices): { value: string; onChange(value: string): void } => ({
    value: choices[key] ?? '',
    onChange: (value) => change({ [key]: value }),
  });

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
          <Button disabled={isBlank} onClick={() => change(only({}))}>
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
          <Panel title="Your words and settings">
            <TagField label="Prompt" {...bind('prompt')} />
            <TagField label="Negative" {...bind('negative')} />
            <TextField label="LoRAs" placeholder="name:0.7, other" {...bind('lora')} />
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
            <Button kind="primary" icon="spark" disabled={isBlank} onClick={() => submit(selection).then(showResults)}>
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
