import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function KeysPage(): VNode {
  return <Page title="Keys" />;
}
