import type { ComponentType } from 'preact';
import type { SectionName } from '../../serve-console.js';
import type { PageProps } from '../lib/router.js';
import type { IconName } from '../ui/icon.js';

export interface Section {
  label: string;
  icon: IconName;
  /** `daily` sections also have a place in a phone's bar. */
  group: 'daily' | 'stock' | 'backstage';
  /** Names for the optional parts of the address that follow the section's own. */
  params?: string[];
  load(): Promise<{ default: ComponentType<PageProps> }>;
}

/** By the first part of the address. The type keeps it in step with the addresses that the server answers. */
export const SECTIONS: Record<SectionName | '', Section> = {
  '': { label: 'Home', icon: 'home', group: 'daily', load: () => import('../pages/home/index.js') },
  library: {
    label: 'Library',
    icon: 'library',
    group: 'daily',
    params: ['kind', 'slug'],
    load: () => import('../pages/library/index.js'),
  },
  generate: { label: 'Generate', icon: 'spark', group: 'daily', load: () => import('../pages/generate/index.js') },
  gallery: {
    label: 'Gallery',
    icon: 'image',
    group: 'daily',
    params: ['id'],
    load: () => import('../pages/gallery/index.js'),
  },
  workflows: {
    label: 'What it can do',
    icon: 'flow',
    group: 'stock',
    load: () => import('../pages/workflows/index.js'),
  },
  models: {
    label: 'Models',
    icon: 'cube',
    group: 'stock',
    params: ['id'],
    load: () => import('../pages/models/index.js'),
  },
  recipes: {
    label: 'Recipes',
    icon: 'scroll',
    group: 'stock',
    params: ['id'],
    load: () => import('../pages/recipes/index.js'),
  },
  schedules: {
    label: 'Schedules',
    icon: 'clock',
    group: 'backstage',
    params: ['tab'],
    load: () => import('../pages/schedules/index.js'),
  },
  settings: {
    label: 'Server settings',
    icon: 'sliders',
    group: 'backstage',
    params: ['guild'],
    load: () => import('../pages/settings/index.js'),
  },
  moderation: {
    label: 'Moderation',
    icon: 'shield',
    group: 'backstage',
    params: ['tab'],
    load: () => import('../pages/moderation/index.js'),
  },
  tasks: {
    label: 'Tasks',
    icon: 'list',
    group: 'backstage',
    params: ['id'],
    load: () => import('../pages/tasks/index.js'),
  },
  keys: { label: 'Keys', icon: 'key', group: 'backstage', load: () => import('../pages/keys/index.js') },
};
