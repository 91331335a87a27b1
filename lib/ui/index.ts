export { FindBox, type FindOptions } from './find-box.js';
export { formHtml, type FormShape } from './form-markup.js';
export { Grid } from './grid/grid.js';
export type { ColumnOptions, GridOptions, PinnedRow } from './grid/options.js';
export { CsvImport } from './import/csv-import.js';
export { RecordNavigator } from './navigator.js';
export { renderForm, type RenderedForm, type RenderOptions } from './render-form.js';
export { StatusPanel } from './status-panel.js';
export { Toolbar, type ToolbarOptions } from './toolbar.js';
