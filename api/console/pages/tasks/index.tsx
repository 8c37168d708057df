import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function TasksPage(): VNode {
  return <Page title="Tasks" />;
}
