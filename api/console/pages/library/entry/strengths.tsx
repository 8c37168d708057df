import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SweepView as Sweep } from '../../../../routes/sweeps.js';
import type { TaskView } from '../../../../task-view.js';
import { api } from '../../../lib/api.js';
import { useTask } from '../../../lib/events.js';
import { useLoad } from '../../../lib/load.js';
import { useStored } from '../../../lib/store.js';
import { Await, Button, Empty, Form, Panel, TaskProgress, TextField, toast } from '../../../ui/index.js';
import { type Address, urlOf } from '../shapes.js';

interface StrengthsProps {
  entry: Address;
  lora: string;
  onChange(): Promise<void>;
}

export function Strengths({ entry, lora, onChange }: StrengthsProps): VNode {
  const [from, setFrom] = useState('0.2');
  const [to, setTo] = useState('1.2');
  const [cells, setCells] = useState('6');
  const [picked, setPicked] = useState<number[]>([]);
  const [taskId, setTaskId] = useStored<string | undefined>(`strengths.${entry.kind}.${entry.slug}.${lora}`, undefined);
  const task = useTask(taskId);
  const result = task?.result as { sheet_url?: string; sweep_url?: string } | null | undefined;
  const sweep = useLoad<Sweep>(result?.sweep_url);
  if (!lora) return <Empty title="No LoRA to try">Save a LoRA name in the form, then compare its weights here.</Empty>;

  async function start(): Promise<void> {
    const body = { from: Number(from), to: Number(to), cells: Number(cells) };
    setTaskId((await api.post<TaskView>(`${urlOf(entry)}/strengths`, body)).id);
    setPicked([]);
  }

  async function save(): Promise<void> {
    const [min, max] = picked.toSorted((a, b) => a - b);
    await api.put(`${urlOf(entry)}/lora-weight`, max === undefined ? { weight: min } : { min, max });
    await onChange();
    toast(max === undefined ? 'Weight saved' : 'Range saved. Each image draws from it, in place of the weight.');
  }

  const toggle = (value: number): void =>
    setPicked(picked.includes(value) ? picked.filter((each) => each !== value) : [...picked.slice(-1), value]);
  const weight = { type: 'number', step: 'any', min: -10, max: 10, required: true } as const;
  return (
    <Panel title="Strengths">
      <Form action="Render the sheet" onSubmit={start}>
        <p class="muted">
          One seed, with <code>{lora}</code> at several weights.
        </p>
        <div class="toolbar">
          <TextField {...weight} label="From" value={from} onChange={setFrom} />
          <TextField {...weight} label="To" value={to} onChange={setTo} />
          <TextField type="number" min={2} max={16} required label="Cells" value={cells} onChange={setCells} />
        </div>
      </Form>
      {task?.status !== 'done' && <TaskProgress task={task} label="Strengths" />}
      {result?.sweep_url && (
        <Await of={sweep}>
          {(loaded) => (
            <>
              <img loading="lazy" src={result.sheet_url} alt="One seed at each weight" />
              <p class="muted">Pick one weight, or two for a range that each image draws from.</p>
              <div class="row">
                {loaded.cells.map(({ value, error }) => (
                  <Button
                    key={value}
                    small
                    pressed={picked.includes(Number(value))}
                    onClick={() => toggle(Number(value))}
                  >
                    {error ? `${value} (failed)` : String(value)}
                  </Button>
                ))}
                <Button small kind="primary" disabled={picked.length === 0} onClick={save}>
                  {picked.length > 1 ? 'Save the range' : 'Save the weight'}
                </Button>
              </div>
            </>
          )}
        </Await>
      )}
    </Panel>
  );
}
