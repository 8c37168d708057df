import { afterAll } from 'vitest';
import { removeScratchFolders } from './rig/scratch.js';

afterAll(removeScratchFolders);
