import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { moderate } from './moderate.js';
import { mydata } from './mydata.js';
import { report } from './report.js';

export const safetyCommands: ((services: Services) => Command)[] = [report, moderate, mydata];
