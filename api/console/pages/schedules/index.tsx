import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function SchedulesPage(): VNode {
  return <Page title="Schedules" />;
}
