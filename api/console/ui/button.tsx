import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../lib/api.js';
import { Icon, type IconName } from './icon.js';
import { toast } from './toast.js';

export interface ButtonProps {
  children?: ComponentChildren;
  kind?: 'primary' | 'plain' | 'quiet' | 'danger';
  icon?: IconName;
  /** The name that is read out, when there is no text or the text alone is not enough. */
  label?: string;
  small?: boolean;
  submit?: boolean;
  disabled?: boolean;
  busy?: boolean;
  pressed?: boolean;
  /** While a returned promise is pending the button is busy, and a failure becomes a toast. */
  onClick?(): unknown;
}

export function Button({ children, kind = 'plain', icon, label, small, submit, ...props }: ButtonProps): VNode {
  const [isWorking, setWorking] = useState(false);
  const isBusy = isWorking || props.busy;

  async function click(event: Event): Promise<void> {
    // Not `disabled`, which would drop the keyboard's focus.
    if (isBusy) return event.preventDefault();
    try {
      const outcome = props.onClick?.();
      if (outcome instanceof Promise) setWorking(true);
      await outcome;
    } catch (error) {
      toast(messageOf(error), 'bad');
    }
    setWorking(false);
  }

  return (
    <button
      type={submit ? 'submit' : 'button'}
      class={`button ${kind}${small ? ' small' : ''}${children ? '' : ' square'}`}
      aria-label={label}
      title={children ? undefined : label}
      aria-busy={isBusy}
      aria-pressed={props.pressed}
      disabled={props.disabled}
      onClick={click}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
