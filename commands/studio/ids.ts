import { customId } from '../../bot/custom-id.js';
import type { Panel } from '../../core/members/studio/panels.js';

export type StudioAction =
  | (
      | 'tab'
      | 'pick'
      | 'remove'
      | 'load'
      | 'forget'
      | 'page'
      | 'all'
      | 'covers'
      | 'clear'
      | 'reset'
      | 'generate'
      | 'stop'
    )
  | `${'search' | 'words' | 'save' | 'endless'}${'' | '-form'}`;

export function actionName(action: string): string {
  return `studio-${action}`;
}

/** It names the list that was showing, since the stored panel may have moved on by the time of a press. */
export function controlId(action: StudioAction, { id, tab }: Panel, ...args: (string | number)[]): string {
  return customId(actionName(action), id, tab, ...args);
}
