import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { HistoryView } from '../../../routes/queue.js';
import { withQuery } from '../../lib/api.js';
import { count, duration } from '../../lib/format.js';
import { useLoad } from '../../lib/load.js';
import { useQuery } from '../../lib/router.js';
import { Await, Panel, Select } from '../../ui/index.js';

type Step = HistoryView['steps'][number];

const PERIODS = [
  { value: 'hour', label: 'Last hour' },
  { value: 'day', label: 'Last day' },
  { value: 'week', label: 'Last week' },
];

export function History({ isIdle }: { isIdle: boolean }): VNode {
  const [{ period = 'day' }, setQuery] = useQuery();
  const history = useLoad<HistoryView>(withQuery('/api/v1/queue/history', { period }), { everyMs: 15_000 });
  useEffect(() => {
    if (isIdle && history.data) history.reload();
  }, [isIdle]);
  const choice = (
    <Select
      label="Period"
      hideLabel
      options={PERIODS}
      value={period}
      onChange={(value) => setQuery({ period: value })}
    />
  );
  const format = new Intl.DateTimeFormat(undefined, {
    weekday: period === 'hour' ? undefined : 'short',
    hour: 'numeric',
    minute: '2-digit',
  });
  const timeOf = (step: Step): string => format.format(new Date(step.at));
  return (
    <Panel title="Throughput and waits" actions={choice}>
      <Await of={history}>
        {({ steps }) => {
          const sum = (of: (step: Step) => number): number => steps.reduce((total, step) => total + of(step), 0);
          const failed = sum((step) => step.failed);
          const waited = sum((step) => (step.wait_ms === null ? 0 : step.done));
          const meanWait = sum((step) => (step.wait_ms ?? 0) * step.done) / waited;
          return (
            <div class="columns home-charts">
              <Chart
                {...{ steps, timeOf }}
                headline={count(
                  sum((step) => step.done),
                  'image',
                )}
                note={failed > 0 ? `and ${failed} failed` : 'finished'}
                bars={(step) => ({ failed: step.failed, done: step.done })}
                spell={String}
              />
              <Chart
                {...{ steps, timeOf }}
                headline={waited > 0 ? duration(meanWait) : 'No'}
                note={waited > 0 ? 'average wait' : 'waits yet'}
                bars={(step) => ({ wait: step.wait_ms ?? 0 })}
                spell={duration}
              />
            </div>
          );
        }}
      </Await>
    </Panel>
  );
}

interface ChartProps {
  steps: Step[];
  headline: string;
  note: string;
  /** The parts of a step's bar, from the top, by class. */
  bars(step: Step): Record<string, number>;
  spell(value: number): string;
  timeOf(step: Step): string;
}

function Chart({ steps, headline, note, bars, spell, timeOf }: ChartProps): VNode {
  const peak = Math.max(...steps.map((step) => Object.values(bars(step)).reduce((a, b) => a + b)));
  const partsOf = (step: Step): [string, number][] => Object.entries(bars(step)).filter(([, value]) => value > 0);
  const describe = (step: Step): string =>
    `${timeOf(step)}: ${
      partsOf(step)
        .map(([name, value]) => `${spell(value)} ${name}`)
        .join(', ') || 'nothing'
    }`;
  const told = steps.filter((step) => partsOf(step).length > 0).map(describe);
  return (
    <figure class="home-chart">
      <figcaption class="row between">
        <span>
          <strong>{headline}</strong> <span class="muted">{note}</span>
        </span>
        {peak > 0 && <small class="muted">peak {spell(peak)}</small>}
      </figcaption>
      <div class="home-bars" role="img" aria-label={told.join('; ') || 'Nothing in this period'}>
        {steps.map((step) => (
          <div key={step.at} title={describe(step)}>
            {partsOf(step).map(([name, value]) => (
              <i key={name} class={name} style={{ height: `${(100 * value) / peak}%` }} />
            ))}
          </div>
        ))}
      </div>
      <small class="row between muted">
        <span>{steps[0] && timeOf(steps[0])}</span>
        <span>now</span>
      </small>
    </figure>
  );
}
