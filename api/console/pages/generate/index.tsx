import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function GeneratePage(): VNode {
  return <Page title="Generate" />;
}
