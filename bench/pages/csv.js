import { readCsv, writeCsv } from 'formbinding/csv';
import Papa from 'papaparse';
import { makeRows, Row } from './rows.js';

const file = new Blob([writeCsv(makeRows(100_000), Row)]);

const CONTENDERS = {
  'papaparse, to arrays of text': async () =>
    Papa.parse(await file.text(), { skipEmptyLines: true }).data.slice(1),
  'papaparse, to objects of text': async () =>
    Papa.parse(await file.text(), { header: true, skipEmptyLines: true }).data,
  'formbinding, to models': async () => {
    const { rows, issues } = await readCsv(file, Row);
    return issues.length ? [] : rows;
  },
};

/** Gives the time, and the longest that a timer was kept waiting meanwhile. */
window.round = async (name) => {
  gc();
  let [last, pause] = [performance.now(), 0];
  const note = () => (pause = Math.max(pause, -last + (last = performance.now())));
  const [start, timer] = [last, setInterval(note, 4)];
  const rows = await CONTENDERS[name]();
  note();
  clearInterval(timer);
  if (rows.length !== 100_000) throw new Error(`${name} read ${rows.length} rows.`);
  return { time: last - start, pause };
};
window.contenders = Object.keys(CONTENDERS);
