// What the gallery shares with the pages of models and recipes.
import './parts.css';

export * from './address.js';
export * from './facts.js';
export * from './form-values.js';
export * from './job-progress.js';
export * from './pictures.js';
export * from './task-report.js';
