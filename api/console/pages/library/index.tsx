import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function LibraryPage(): VNode {
  return <Page title="Library" />;
}
