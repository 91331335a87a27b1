import type { Libraries } from '../xlsx/load-libraries.js';
import { scriptLoader } from './load-script.js';

/** Where the workbook libraries' script is, from the script that is being built. See esbuild.config.js. */
declare const XLSX_SCRIPT: string;

export const loadLibraries = scriptLoader<Libraries>(XLSX_SCRIPT, 'Workbooks');
