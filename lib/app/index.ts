import { translate } from '../validation/messages.js';
import { Application } from './application.js';
import type { PageData } from './catalog.js';
import { restoreNames } from './naming.js';
import { Tables } from './tables.js';

// The script of the database application that `formbinding serve` shows.

async function start(): Promise<void> {
  const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;
  translate(data.messages);
  const tables = new Tables(data);
  await restoreNames(tables);
  await new Application(tables).start();
}

void start();
