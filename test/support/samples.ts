/** It makes a write span several sectors. */
const LONG = 'four'.repeat(200);

const message = (subject: string) =>
  `From a@example.org Mon Jan  1 00:00:00 2024\nSubject: ${subject}\n\nAbout ${subject}.\n\n`;

/** A small file of each format, whose second record is to be deleted, and what must then be saved. */
export const SAMPLES = [
  {
    name: 't.csv',
    class: 'Csv',
    options: { header: true },
    parts: ['n,word\n1,one\n', '2,two\n', `3,three\n4,${LONG}\n`],
  },
  {
    name: 't.fv',
    class: 'FieldVals',
    options: {},
    parts: ['A:\n=\nA:one\n=\n', 'A:two\n=\n', `A:three\n=\nA:${LONG}\n=\n`],
  },
  {
    name: 't.mbox',
    class: 'Mbox',
    options: { access: 'rw' },
    parts: [message('one'), message('two'), message('three') + message(LONG)],
  },
].map(({ parts, ...sample }) => ({ ...sample, before: parts.join(''), after: parts[0] + parts[2] }));

export const DELETION = { op: 'delete', row: 1 } as const;
