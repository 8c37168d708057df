import type { VNode } from 'preact';
import { Page } from '../../ui/index.js';

export default function RecipesPage(): VNode {
  return <Page title="Recipes" />;
}
