import assert from 'node:assert/strict';
import { looksLikeAmount } from '../../../client/webview/grid/model/amounts';

describe('the alignment of a column', () => {
  it('is that of numbers for amounts as banks write them', () => {
    const amounts = [
      '37,94-',
      '3.200,50',
      '1.234.567',
      '(5.00)',
      '−5',
      '$-5',
      '-$5',
      '5 EUR',
      'USD 5',
      '5.00 DR',
      ' 1e5 ',
    ];
    assert.deepEqual(amounts.filter(looksLikeAmount), amounts);
  });

  it('is that of text for dates, codes and words', () => {
    assert.deepEqual(
      ['03.01.2026', '3. 1. 2026', '2026-01-03', 'ABC123', '5 apples', ''].filter(looksLikeAmount),
      [],
    );
  });
});
