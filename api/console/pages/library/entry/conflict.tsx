import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog, Form } from '../../../ui/index.js';
import { type Data, withValue } from '../form/data.js';
import type { Conflict } from './use-editor.js';

const SIDES = [
  ['mine', 'Yours'],
  ['theirs', 'Theirs'],
] as const;

function shown(value: unknown): string {
  if (value === undefined || value === '') return '(nothing)';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Nothing is chosen beforehand, so that nobody's value goes without a decision. */
export function ConflictDialog(props: { conflict: Conflict; onSettle(data?: Data): Promise<void> }): VNode {
  const { conflict, onSettle } = props;
  const [sides, setSides] = useState<Record<number, 'mine' | 'theirs'>>({});
  const chosen = (): Data =>
    conflict.clashes.reduce(
      (data, clash, at) => withValue(data, clash.path, clash[sides[at] ?? 'mine']),
      conflict.data,
    );
  return (
    <Dialog title="This entry was changed elsewhere" onClose={() => onSettle()}>
      <Form action="Save these choices" onSubmit={() => onSettle(chosen())} onCancel={() => onSettle()}>
        <p>Nothing has been saved yet. Choose where you both changed a field. All other changes are kept.</p>
        {conflict.clashes.map((clash, at) => (
          <fieldset key={clash.path.join('.')} class="library-group stack tight">
            <legend>{clash.path.join(' › ')}</legend>
            {SIDES.map(([side, label]) => (
              <label key={side} class="checkbox">
                <input type="radio" required name={`clash-${at}`} onChange={() => setSides({ ...sides, [at]: side })} />
                <span>
                  {label}: <code>{shown(clash[side])}</code>
                </span>
              </label>
            ))}
          </fieldset>
        ))}
      </Form>
    </Dialog>
  );
}
