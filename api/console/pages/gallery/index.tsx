import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function GalleryPage(): VNode {
  return <Page title="Gallery" />;
}
