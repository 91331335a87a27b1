import { closeChromium } from './chromium.js';
import { skipped } from './needs.js';

export const mochaHooks = {
  async afterAll() {
    await closeChromium();
  },
};

process.on('exit', () => {
  for (const [what, why] of skipped) console.log(`SKIPPED: the specs that need ${what}. ${why}`);
});
