import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { finish } from '../../../server/base/work';
import { holdsText, letterSource } from '../../../server/mail/search/text';
import { writeBlocks } from '../../../server/mail/word-index/block-file';
import { Segment } from '../../../server/mail/word-index/segment';
import { buildSegment } from '../../../server/mail/word-index/segment-builder';
import { asWords, cluesOf } from '../../../server/mail/word-index/words';
import { scratchFolder } from '../../support/scratch';
import { trials } from '../../support/trials';

const termFor = (value: string) =>
  ({ kind: 'term', operator: ':', value, regex: false, position: 0, spellings: [value] }) as const;

const wordsOf = (text: string): string[] =>
  asWords(text)
    .toLowerCase()
    .split(/[^a-z\d\x80-\uffff]+/);

const hasClues = (text: string, value: string): boolean =>
  cluesOf(termFor(value)).every((clue) => wordsOf(text).some((word) => word.includes(clue)));

const PIECES = [
  ..."aAsSeoæßẞéİıςΣιαʼ'’-–.*1東京のก한 ",
  'ss',
  'e\u0301',
  '\u00ad',
  '\u200b',
  '\u0345',
  '\u0e34',
  '\n',
  '\n> ',
  '𠮷',
  'a'.repeat(30),
];

describe('the words of the search index', () => {
  it('hold the clues of every term that a text holds', () => {
    const pieces = fc.array(fc.constantFrom(...PIECES), { minLength: 2, maxLength: 12 });
    let matches = 0;
    const check = (given: string[], from: number, count: number, keeps: boolean[]): void => {
      const text = given.join('');
      const typed = given.slice(from, from + count).filter((piece, at) => keeps[at] || /^\p{L}/u.test(piece));
      const plain = typed.join('').normalize('NFD').replace(/\p{M}/gu, '');
      for (const value of [typed.join(''), plain, plain.toUpperCase(), typed.slice(0, 3).join('*')]) {
        if (!holdsText(termFor(value))(text)) continue;
        matches += Number(cluesOf(termFor(value)).length > 0);
        assert.ok(hasClues(text, value), JSON.stringify({ text, value }));
      }
    };
    const keeps = fc.array(fc.boolean(), { maxLength: 6 });
    const settings = trials({ seed: 9, numRuns: 3000 });
    fc.assert(fc.property(pieces, fc.nat(3), fc.integer({ min: 2, max: 6 }), keeps, check), settings);
    assert.ok(matches > settings.numRuns / 3);
  });

  it('fold alike any two letters that a search takes for one', () => {
    const letters = Array.from({ length: 0x2200 }, (_, code) => String.fromCharCode(code)).filter((one) =>
      /\p{L}/u.test(one),
    );
    const all = letters.join('');
    for (const typed of letters.filter((one) => one === one.normalize('NFC')))
      for (const found of all.match(new RegExp(letterSource(typed), 'gi')) ?? [])
        assert.ok(hasClues(`x${found}y`, `x${typed}y`), `${typed} finds ${found}`);
  });

  it('does not let a Greek word pass over an iota', () => {
    assert.equal(holdsText(termFor('κα'))('κια'), false);
  });

  it('are found again in a segment, in just the messages that have them', () => {
    const word = fc.string({ unit: fc.constantFrom(...'aBcéж', 'x'.repeat(60)), minLength: 2, maxLength: 5 });
    const messages = fc.array(fc.array(word, { maxLength: 4 }), {
      minLength: 1,
      maxLength: 400,
      size: 'max',
    });
    const folder = scratchFolder();
    const check = (given: string[][], value: string): void => {
      const texts = given.map((words) => words.join(' '));
      const path = join(folder, 'segment');
      finish(writeBlocks(path, buildSegment(texts.map((text, at) => ({ digest: at + 1, texts: [text] })))));
      const marks = Segment.read(path)!.candidates(cluesOf(termFor(value)))!;
      assert.deepEqual(
        [...marks],
        texts.map((text) => Number(hasClues(text, value))),
      );
    };
    check([[]], 'aa');
    fc.assert(fc.property(messages, word, check), trials({ seed: 9, numRuns: 40 }));
  });
});
