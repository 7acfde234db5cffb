import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DATE_FORMS } from '../../../shared/view-requests';
import { dateInForm } from '../../../server/core/cleaning/forms';
import { plainType } from '../../../server/core/types/column-type';
import { trials } from '../../support/trials';

describe('a date in another form', () => {
  it('is the same from the quick reading of ISO 8601 as from the general one', () => {
    const moment = fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true });
    const texts = moment.chain((date) => {
      const iso = date.toISOString();
      const [day, second] = [iso.slice(0, 10), iso.slice(0, 19)];
      return fc.constantFrom(
        iso,
        day,
        second,
        `${second}Z`,
        `${second}.000`,
        `${day} 00:00:00`,
        iso.slice(0, -1),
      );
    });
    const type = plainType('date');
    // Only the general reading takes a blank at the start.
    const check = (text, form) =>
      assert.equal(dateInForm(text, type, form), dateInForm(` ${text}`, type, form));
    fc.assert(fc.property(texts, fc.constantFrom(...DATE_FORMS), check), trials({ seed: 5, numRuns: 500 }));
    assert.equal(dateInForm('2024-03-05T07:08:09.010Z', type, '12/31/2024'), '03/05/2024 07:08:09.010Z');
  });
});
