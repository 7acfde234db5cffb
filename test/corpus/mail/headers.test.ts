import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Field, Head } from '../../../server';
import { mainValue } from '../../../server/mail/message/head/attributes';
import { describeCorpus } from '../../support/corpus';
import { agrees, type Differences } from './differences';
import { addressesIn, timeIn } from './expected';

const one = (name: string, address: string, group?: string) => ({
  ...(name && { name }),
  address,
  ...(group && { group }),
});
const SUSPECTED = '[SUSPECTED SPAM]This is the original subject';

const DIFFERENCES: Differences = {
  'A comment is no part of a name (RFC 5322, 3.2.2).': {
    'address 8': [one('Pete', 'pete@silly.test')],
    'address 10': [
      one('Chris Jones', 'c@public.example', 'A Group'),
      one('', 'joe@example.org', 'A Group'),
      one('John', 'jdoe@one.test', 'A Group'),
    ],
    'address 11': [],
    'address 14': [one('John Doe', 'jdoe@machine.example')],
    'address 22': [one('Nathaniel Borenstein', 'nsb@thumper.bellcore.com')],
    'address 56': [one('Name Doe', 'a@b.com')],
  },
  'Unfolding leaves a blank, which is what a backslash before a fold then quotes.': {
    'address 9': [one('Pete chap)', 'pete@silly.test')],
  },
  'Routes and blanks are no part of an address (RFC 5322, 4.4), nor outer blanks of a name.': {
    'address 13': [one('Mary Smith', 'mary@example.net'), one('', 'jdoe@test.example')],
    'address 33': [
      one('James Smythe', 'james@example.com'),
      one('', 'jane@example.com', 'Friends'),
      one('John Smîth', 'john@example.com', 'Friends'),
    ],
  },
  'Bare numbers are no date; Received then gives a better one.': { 'date 10': null, 'date 12': null },
  'A field that is cut off after its day still has that day.': { 'date 14': '2003-07-01T00:00:00.000Z' },
  'No blank is added beside an encoded word, and none is kept between two (RFC 2047, 6.2).': {
    'unstructured 21': SUSPECTED,
    'unstructured 22': 'Some text here',
    'unstructured 27': SUSPECTED,
    'unstructured 28': SUSPECTED,
    'content_type 34': ['image/jpeg', { name: 'áéí.jpeg' }],
  },
  'A fold is one blank, also inside an encoded word or a quoted value.': {
    'unstructured 24': 'Hello  there!',
    'unstructured 25': 'Hello  there!',
    'unstructured 26': 'Hello  there!',
    'content_type 55': ['inva/lid', { name: '' }],
    'content_type 56': ['inva/lid', { name: '' }],
    'content_type 57': ['inva/lid', { name: ' ', test: 'test' }],
  },
  'An empty value is a value, and a name that RFC 2231 does not allow stays as it is written.': {
    'content_type 49': ['text/plain', { name: '' }],
    'content_type 59': [
      'test/encoded',
      { '*': 'test', key4: 'foo', key: 'f\0oobazba%', key2: 'ab%', key3: 'xyzplop%' },
    ],
    'content_type 61': [
      'malicious/attempt',
      {
        1: 'a',
        3: 'b',
        '4***': 'c',
        '*5**6*': 'd',
        '*****7*8*': 'e',
        '9*10*11*12*13*14': 'f',
        '15*x***fff*': '==g',
        '*': 'h',
      },
    ],
  },
  'The attributes of a field with no type are still read.': {
    'content_type 43': ['', { name: 'value' }],
    'content_type 48': ['', { name: 'value' }],
    'content_type 58': ['', { name: 'value' }],
    ...Object.fromEntries(
      [62, 63, 65, 66, 71, 72].map((at) => [`content_type ${at}`, ['', { charset: 'us-ascii' }]]),
    ),
  },
};

const KINDS: Record<string, [name: string, ours: (field: Field) => unknown, theirs: (expected) => unknown]> =
  {
    address: ['To', (field) => field.addresses, addressesIn],
    date: ['Date', (field) => field.date?.toISOString() ?? null, timeIn],
    unstructured: ['Subject', (field) => field.decoded, (expected) => expected ?? ''],
    content_type: [
      'Content-Type',
      (field) => [
        mainValue(field.body)
          .replace(/\s|^\/.*|\/$/g, '')
          .toLowerCase(),
        Object.fromEntries(field.attributes),
      ],
      (expected) => [
        [expected?.c_type, expected?.c_subtype].filter(Boolean).join('/'),
        // The language of a value is given as an attribute of its own, which it is not.
        Object.fromEntries((expected?.attributes ?? []).filter(([key]) => !key.endsWith('-language'))),
      ],
    ],
  };

describeCorpus('public header fields', 'headers', (folder) => {
  for (const [kind, [name, ours, theirs]] of Object.entries(KINDS)) {
    JSON.parse(readFileSync(join(folder, `${kind}.json`), 'utf8')).forEach(({ header, expected }, at) => {
      it(`${kind} ${at}`, () => {
        const field = new Head(`${name}:${header}`).get(name, 0)!;
        agrees(DIFFERENCES, `${kind} ${at}`, ours(field), theirs(expected));
      });
    });
  }
});
