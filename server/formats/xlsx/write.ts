import { strToU8, Zip, ZipDeflate } from 'fflate';
import { TieError } from '../../base/errors';
import { columnLetters } from '../../core/columns';
import { type Cell, textOf } from '../../core/row';
import type { BinaryEncoder } from '../export/write-typed';
import { FIRST_COLUMN_STYLE, HEADER_STYLE, layoutXml, stylesXml } from './styles';

/** Excel's own limits, and that of a zip file without its 64-bit extension. */
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const MAX_TEXT = 32_767;
const MAX_BYTES = 2 ** 32 - 1;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** `targets` has the path of each part by its type. */
function relations(targets: Record<string, string>): string {
  const each = Object.entries(targets).map(
    ([type, target], at) =>
      `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

const PARTS = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>` +
    `<Override PartName="/xl/styles.xml" ContentType="${TYPE}.styles+xml"/>` +
    `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPE}.worksheet+xml"/></Types>`,
  '_rels/.rels': relations({ officeDocument: 'xl/workbook.xml' }),
  'xl/_rels/workbook.xml.rels': relations({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`,
};

function escaped(text: string): string {
  const code = (sign: string): string => sign.charCodeAt(0).toString(16).toUpperCase();
  const plain = text.replace(
    // eslint-disable-next-line no-control-regex
    /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[\da-f]{4}_)/gi,
    (sign) => `_x${code(sign).padStart(4, '0')}_`,
  );
  return plain.replace(/[&<>\r]/g, (sign) => `&#x${code(sign)};`);
}

/** Text is written as text, so no spreadsheet runs it as a formula or takes it for a number. */
function cellXml(cell: Cell, reference: string, style: number): string {
  const start = `<c r="${reference}" s="${style}"`;
  if (typeof cell === 'number') return `${start}><v>${cell}</v></c>`;
  if (typeof cell === 'boolean') return `${start} t="b"><v>${Number(cell)}</v></c>`;
  const text = textOf(cell);
  if (text.length > MAX_TEXT)
    throw new TieError(
      `Cannot write the cell ${reference}: a workbook's cell holds ${MAX_TEXT} characters at most.`,
    );
  return text && `${start} t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
}

const startSheet: BinaryEncoder['start'] = ({ names, columns, header, rows }) => {
  if (rows + Number(header) > MAX_ROWS || names.length > MAX_COLUMNS)
    throw new TieError(
      `A sheet holds ${MAX_ROWS.toLocaleString('en')} rows and ${MAX_COLUMNS.toLocaleString('en')} columns at most. Export as CSV or Parquet instead.`,
    );
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  const start = (name: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 3 });
    zip.add(part);
    return part;
  };
  const styles = { 'xl/styles.xml': `<styleSheet ${MAIN}>${stylesXml(columns)}</styleSheet>` };
  for (const [name, xml] of Object.entries({ ...PARTS, ...styles }))
    start(name).push(strToU8(DECLARATION + xml), true);
  const sheet = start('xl/worksheets/sheet1.xml');
  let [written, bytes] = [0, 0];
  const rowXml = (cells: Cell[]): string => {
    written++;
    const styleOf = (column: number): number =>
      header && written === 1 ? HEADER_STYLE : FIRST_COLUMN_STYLE + column;
    const each = cells.map((cell, column) => cellXml(cell, columnLetters(column) + written, styleOf(column)));
    return `<row r="${written}">${each.join('')}</row>`;
  };
  const push = (xml: string, isLast = false): Buffer => {
    const data = strToU8(xml);
    bytes += data.length;
    if (bytes > MAX_BYTES)
      throw new TieError('The sheet would have more than 4 GB. Export as CSV or Parquet instead.');
    sheet.push(data, isLast);
    if (isLast) zip.end();
    return Buffer.concat(chunks.splice(0));
  };
  const layout = layoutXml(columns, names, header);
  sheet.push(strToU8(`${DECLARATION}<worksheet ${MAIN}>${layout}<sheetData>${header ? rowXml(names) : ''}`));
  return {
    batchRows: 500,
    write: (batch) => push(batch.map(rowXml).join('')),
    end: () => push('</sheetData></worksheet>', true),
  };
};

export const xlsxEncoder: BinaryEncoder = { hasCellFormats: true, start: startSheet };
