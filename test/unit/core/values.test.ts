import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseDate } from '../../../server/core/values/dates';
import { DecimalSum } from '../../../server/core/values/decimal';
import { parseNumber } from '../../../server/core/values/numbers';
import { trials } from '../../support/trials';

describe('numbers', () => {
  for (const [text, expected] of Object.entries({
    ' $(1,234.50)': -1234.5,
    '($5)': -5,
    '$ -5': -5,
    '- $5.00': -5,
    '5,00- €': -5,
    '−3': -3,
    '12-': -12,
    '12.-': 12,
    "Fr. 1'200.–": 1200,
    '12.00 DR': -12,
    '12.00Cr': 12,
    'DR 20.00': -20,
    'CR $1,200.00': 1200,
    'SEK 100': 100,
    '1 234,50 Kč': 1234.5,
    'R$ 1.234,56': 1234.56,
    'Rs.1,00,000': 100_000,
    'R12.50': 12.5,
    '1,200円': 1200,
    '$12 USD': 12,
    '١٢٫٥': 12.5,
    '.5': 0.5,
    '1e5': 100_000,
    '12 %': 12,
  })) {
    it(`read ${text} as ${expected}`, () => assert.equal(parseNumber(text), expected));
  }

  for (const text of [
    'R100',
    'Q1',
    'CR 1042',
    'CAD-1001',
    'TOP10',
    'INR 0012',
    'ABC 12',
    '12 kg',
    '12 ft',
    '(5',
    '--5',
    '1-2',
    '12B',
  ]) {
    it(`do not include ${text}`, () => assert.equal(parseNumber(text), NaN));
  }

  it('add up as their decimal digits do', () => {
    const amount = fc.tuple(fc.bigInt({ min: 1n - 10n ** 15n, max: 10n ** 15n - 1n }), fc.nat(6));
    const check = (amounts) => {
      const sum = new DecimalSum();
      for (const [digits, places] of amounts) sum.add(Number(`${digits}e-${places}`));
      const [whole, fraction = ''] = sum.text.split('.');
      const millionths = amounts.reduce(
        (all, [digits, places]) => all + digits * 10n ** BigInt(6 - places),
        0n,
      );
      assert.equal(BigInt(whole + fraction.padEnd(6, '0')), millionths);
    };
    fc.assert(fc.property(fc.array(amount), check), trials({ seed: 3, numRuns: 500 }));
  });
});

describe('dates', () => {
  for (const text of [
    '5. März 2024',
    'Dienstag, 5. März 2024',
    'mar, 5 de marzo de 2024',
    '5 марта 2024 г.',
    '2024. március 5.',
    'Tuesday, March 5th, 2024',
    'Tue 3/5/2024',
    '05MAR2024',
    '5-Mar-24',
    '2024-Mar-05',
    '2024. 03. 05.',
    '2024年3月5日',
    'March 5, 2024 at 12:00 AM',
    'Tue Mar  5 02:00:00 EET 2024',
    'Tue Mar 05 2024 01:00:00 GMT+0100 (Central European Standard Time)',
    '[04/Mar/2024:19:00:00 -0500]',
    '2024-03-05 05:30:00 +0530 IST',
    '2024-03-05 02:00 Europe/Helsinki',
    '2024-03-05T01:00+01:00[Europe/Paris]',
  ]) {
    it(`read ${text}`, () => assert.equal(parseDate(text), Date.UTC(2024, 2, 5)));
  }

  for (const text of [
    '12 Mill 2024',
    'Set 12',
    'Invoice 3/5/2024',
    '31.02.2024',
    '2024-03-05 10:00 late',
    '5 jui 2024',
  ]) {
    it(`do not include ${text}`, () => assert.equal(parseDate(text), NaN));
  }
});
