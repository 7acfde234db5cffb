import { strToU8, Zip, ZipDeflate } from 'fflate';
import { TieError } from '../../base/errors';
import { columnLetters } from '../../core/columns';
import { type Cell, textOf } from '../../core/row';
import type { BinaryEncoder } from '../export/typed-columns';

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

const relation = (type: string, target: string): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" Type="${RELATIONS}/${type}" Target="${target}"/></Relationships>`;

const PARTS = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>` +
    `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPE}.worksheet+xml"/></Types>`,
  '_rels/.rels': relation('officeDocument', 'xl/workbook.xml'),
  'xl/_rels/workbook.xml.rels': relation('worksheet', 'worksheets/sheet1.xml'),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`,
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
function cellXml(cell: Cell, reference: string): string {
  if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
  if (typeof cell === 'boolean') return `<c r="${reference}" t="b"><v>${Number(cell)}</v></c>`;
  const text = textOf(cell);
  if (text.length > MAX_TEXT)
    throw new TieError(
      `Cannot write the cell ${reference}: a workbook's cell holds ${MAX_TEXT} characters at most.`,
    );
  return (
    text && `<c r="${reference}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`
  );
}

export const xlsxEncoder: BinaryEncoder = ({ names, header, rows }) => {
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
  for (const [name, xml] of Object.entries(PARTS)) start(name).push(strToU8(DECLARATION + xml), true);
  const sheet = start('xl/worksheets/sheet1.xml');
  let [written, bytes] = [0, 0];
  const rowXml = (cells: Cell[]): string => {
    written++;
    return `<row r="${written}">${cells.map((cell, column) => cellXml(cell, columnLetters(column) + written)).join('')}</row>`;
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
  sheet.push(strToU8(`${DECLARATION}<worksheet ${MAIN}><sheetData>${header ? rowXml(names) : ''}`));
  return {
    batchRows: 500,
    write: (batch) => push(batch.map(rowXml).join('')),
    end: () => push('</sheetData></worksheet>', true),
  };
};
