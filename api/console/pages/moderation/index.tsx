import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function ModerationPage(): VNode {
  return <Page title="Moderation" />;
}
