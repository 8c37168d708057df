import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function HomePage(): VNode {
  return <Page title="Home" />;
}
