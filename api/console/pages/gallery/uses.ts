import type { OpenedImageView } from '../../../routes/gallery.js';

export type Use = OpenedImageView['steps'][number] | 'redraw';

/** What can be done with a picture, and what its words are for. */
export const USES: Record<Use, { label: string; words?: string }> = {
  redraw: { label: 'Redraw', words: 'What to draw over it' },
  change: { label: 'Change', words: 'What to change' },
  extend: { label: 'Extend', words: 'What is in the new part' },
  animate: { label: 'Animate', words: 'How it moves' },
  cutout: { label: 'Cut out' },
  pose: { label: 'Use this pose', words: 'What to draw' },
  expressions: { label: 'Expressions', words: 'Which expressions, or all' },
};

export const WAYS = ['out', 'left', 'right', 'up', 'down', 'square', 'portrait', 'landscape', '16:9', '9:16'];
