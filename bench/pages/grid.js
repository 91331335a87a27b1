import { AllCommunityModule, createGrid, ModuleRegistry } from 'ag-grid-community';
import { Grid } from 'formbinding/ui';
import { TabulatorFull } from 'tabulator-tables';
import 'tabulator-tables/dist/css/tabulator.min.css';
import '../../lib/ui/style.css';
import { COLUMNS, makeRows, untilShown } from './rows.js';

ModuleRegistry.registerModules([AllCommunityModule]);

// Each makes an editable grid with its own default sorting, and says where its first row's cells are.
const CONTENDERS = {
  formbinding(host, rows) {
    const { source } = new Grid(host, rows, { columns: COLUMNS.map((path) => ({ path, width: 120 })) });
    return {
      cell: (field) => `[aria-rowindex="2"] > [aria-colindex="${COLUMNS.indexOf(field) + 1}"]`,
      scroller: '[role=grid]',
      sort: (field) => source.sortBy(field, 'desc'),
      filter: (text) => source.filter({ where: { email: { contains: text } } }),
    };
  },
  'AG Grid Community'(host, rowData) {
    const api = createGrid(host, {
      rowData,
      animateRows: false,
      columnDefs: COLUMNS.map((field) => ({ field, width: 120, editable: true, filter: true })),
    });
    return {
      cell: (field) => `[row-index="0"] [col-id="${field}"]`,
      scroller: '.ag-grid-viewport, .ag-body-viewport',
      sort: (colId) =>
        api.applyColumnState({ state: colId ? [{ colId, sort: 'desc' }] : [], defaultState: { sort: null } }),
      filter: (filter) => api.setFilterModel({ email: { filterType: 'text', type: 'contains', filter } }),
    };
  },
  Tabulator(host, data) {
    const grid = new TabulatorFull(host, {
      data,
      height: 600,
      columns: COLUMNS.map((field) => ({ field, title: field, width: 120, editor: 'input' })),
    });
    return {
      cell: (field) => `.tabulator-row:first-child [tabulator-field="${field}"]`,
      scroller: '.tabulator-tableholder',
      sort: (field) => (field ? grid.setSort(field, 'desc') : grid.clearSort()),
      filter: (text) => grid.setFilter('email', 'like', text),
    };
  },
};

function heap() {
  gc();
  return performance.memory.usedJSHeapSize / 2 ** 20;
}

window.round = async (name, count, paintsOnly) => {
  const rows = makeRows(count);
  const host = document.body.appendChild(
    Object.assign(document.createElement('div'), { style: 'height:600px;width:1250px' }),
  );
  const first = (field) => host.querySelector(grid.cell(field))?.textContent;
  const timed = async (job, isShown) => {
    // Work starts right after a frame, as it would after a click, so all contenders wait alike for the next.
    await untilShown(() => true);
    const start = performance.now();
    job();
    await untilShown(isShown);
    return performance.now() - start;
  };
  const [times, data] = [{}, heap()];
  let grid;
  times.paint = await timed(
    () => (grid = CONTENDERS[name](host, rows)),
    () => first('id') === '1',
  );
  Object.assign(times, { data, heap: heap() - data });

  const frames = [];
  const scroller = host.querySelector(grid.scroller);
  for (let last = await new Promise(requestAnimationFrame); frames.length < 120;) {
    scroller.scrollTop += 400;
    frames.push(-last + (last = await new Promise(requestAnimationFrame)));
  }
  scroller.scrollTop = 0;
  await untilShown(() => first('id') === '1');
  if (paintsOnly) return { ...times, frames };

  for (const [job, field] of [
    ['text', 'name'],
    ['number', 'weight'],
  ]) {
    times[job] = await timed(
      () => grid.sort(field),
      () => first('id') && first('id') !== '1',
    );
    await timed(
      () => grid.sort(),
      () => first('id') === '1',
    );
  }
  times.filter = await timed(
    () => grid.filter('77'),
    () => first('id') === '78',
  );
  times.letters = await timed(
    () => grid.filter('R88'),
    () => first('id') === '89',
  );
  return { ...times, frames };
};
window.contenders = Object.keys(CONTENDERS);
