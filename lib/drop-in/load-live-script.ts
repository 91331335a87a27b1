import type { Live } from '../records/live/load-live.js';
import { scriptLoader } from './load-script.js';

export const loadLive = scriptLoader<Live>('formbinding-live.min.js', 'Live changes');
