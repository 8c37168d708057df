export * from './button.js';
export * from './dialog.js';
export * from './fields.js';
export * from './icon.js';
export * from './layout.js';
export * from './progress.js';
export * from './states.js';
export * from './toast.js';
