import fc from 'fast-check';
import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { finish } from '../../../server/base/work';
import { MessageList } from '../../../server/mail/list/message-list';
import { record, records, useFolders } from '../../support/mail';
import { trials } from '../../support/trials';

describe('a list of messages', () => {
  const { holding } = useFolders();

  it('keeps what a stopped search has found, and says that it is partial', () => {
    const count = 5000;
    const list = new MessageList(holding(records(...Array(count).fill('a'))).table, { query: 'text' });
    list.folder.advance();
    list.advance();
    list.stop();
    finish(list.load());
    assert.deepEqual([list.options.partial, list.size > 0, list.size < count], [true, true, true]);
    list.refresh();
    finish(list.load());
    list.stop();
    assert.deepEqual([list.options.partial, list.size], [false, count]);
  });

  it("finds the mail of the reader's `today` as time passes, in any zone", () => {
    const [start, hour] = [Date.parse('2026-03-06T00:00:00Z'), 3_600_000];
    const sent = Array.from({ length: 40 }, (_, at) => new Date(start + at * 5 * hour));
    const { table } = holding(sent.map((date, at) => record(`${at}`, { Date: date.toUTCString() })).join(''));
    // New York changes its clocks in these days.
    const zones = fc.constantFrom('Asia/Kathmandu', 'America/New_York', 'Pacific/Kiritimati', 'UTC');
    const waits = fc.array(fc.integer({ min: 1, max: 12 * 60 }), { minLength: 8, maxLength: 12 });
    const trial = (timeZone: string, minutes: number[]): void => {
      const dayOf = (date: Date): string => date.toLocaleDateString('en', { timeZone });
      mock.timers.enable({ apis: ['Date', 'setInterval'], now: start + 24 * hour });
      const list = new MessageList(table, { query: 'date=today', timeZone });
      try {
        for (const wait of [0, ...minutes]) {
          for (let minute = 0; minute < wait; minute++) mock.timers.tick(60_000);
          finish(list.load());
          const found = Array.from({ length: list.size }, (_, row) => Number(list.row(row).cell(2)));
          const wanted = sent.flatMap((date, at) => (dayOf(date) === dayOf(new Date()) ? at : []));
          assert.deepEqual(new Set(found), new Set(wanted));
        }
      } finally {
        list.close();
        mock.timers.reset();
      }
    };
    fc.assert(fc.property(zones, waits, trial), trials({ seed: 1, numRuns: 12 }));
  });
});
