// The XML of a workbook with one sheet, apart from that sheet's rows.

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const FORMATS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${FORMATS}/spreadsheetml/2006/main"`;
const RELATIONS = `${FORMATS}/officeDocument/2006/relationships`;
const MEDIA = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
/** The numbers below this are those of the built-in formats. */
const FIRST_OWN_FORMAT = 164;

export const SHEET_PATH = 'xl/worksheets/sheet1.xml';
export const SHEET_END = '</sheetData></worksheet>';
/** The styles by their numbers: the default, the header's, and then one for each format. */
export const HEADER_STYLE = 1;
export const FIRST_FORMAT_STYLE = 2;

export const escapeXml = (text: string) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** `widths` are in characters. The first row stays in view. */
export function sheetStart(widths: number[]): string {
  const columns = widths.map(
    (width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
  );
  const view =
    '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>';
  return `${DECLARATION}<worksheet ${MAIN}><sheetViews>${view}</sheetViews><cols>${columns.join('')}</cols><sheetData>`;
}

function relationships(targets: Record<string, string>): string {
  const entries = Object.entries(targets).map(
    ([kind, target]) => `<Relationship Id="${kind}" Type="${RELATIONS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${FORMATS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

function styles(formats: string[]): string {
  const codes = formats.map(
    (code, at) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}" formatCode="${code}"/>`,
  );
  const cells = formats.map((_, at) => `<xf numFmtId="${FIRST_OWN_FORMAT + at}" applyNumberFormat="1"/>`);
  const font = '<sz val="11"/><name val="Calibri"/>';
  return [
    `<styleSheet ${MAIN}><numFmts>${codes.join('')}</numFmts>`,
    `<fonts><font>${font}</font><font><b/>${font}</font></fonts>`,
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>',
    `<cellXfs><xf numFmtId="0"/><xf numFmtId="0" fontId="1" applyFont="1"/>${cells.join('')}</cellXfs></styleSheet>`,
  ].join('');
}

/** Every file of the workbook but its sheet, by path. */
export function otherParts(sheet: string, formats: string[]): Record<string, string> {
  const types = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    `<Override PartName="/xl/workbook.xml" ContentType="${MEDIA}.sheet.main+xml"/>`,
    `<Override PartName="/xl/styles.xml" ContentType="${MEDIA}.styles+xml"/>`,
    `<Override PartName="/${SHEET_PATH}" ContentType="${MEDIA}.worksheet+xml"/>`,
  ];
  const sheets = `<sheets><sheet name="${escapeXml(sheet)}" sheetId="1" r:id="worksheet"/></sheets>`;
  const parts = {
    '[Content_Types].xml': `<Types xmlns="${FORMATS}/package/2006/content-types">${types.join('')}</Types>`,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}">${sheets}</workbook>`,
    'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/styles.xml': styles(formats),
  };
  return Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, DECLARATION + xml]));
}
