import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function SettingsPage(): VNode {
  return <Page title="Settings" />;
}
