import { install, installed } from './install.js';

if (installed) installed.adopt();
else install();
