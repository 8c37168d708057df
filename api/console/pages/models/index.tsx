import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function ModelsPage(): VNode {
  return <Page title="Models" />;
}
