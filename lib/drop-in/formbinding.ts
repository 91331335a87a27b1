import { install } from './install.js';

install({ ...document.currentScript?.dataset });
