import assert from 'node:assert/strict';
import { eml, useFolders } from '../../support/mail';

const RECEIVED = 'from a by b; Fri, 3 May 2024 10:00:00 +0000';

describe('the date of a message that was exported in June 2024', () => {
  const { holding } = useFolders();

  for (const [stated, received, wanted] of [
    ['5.3.2021 14:30:10 +0100', undefined, '2021-03-05T13:30'],
    ['25/03/2021', undefined, '2021-03-25T00:00'],
    ['3/25/21 2:30 PM', undefined, '2021-03-25T14:30'],
    ['03/05/2021 2:30 PM', undefined, '2021-03-05T14:30'],
    ['03/05/2021 14:30', undefined, '2021-05-03T14:30'],
    ['05/03/2024 09:58', RECEIVED, '2024-05-03T09:58'],
    ['01/02/2024 09:58', RECEIVED, '2024-05-03T10:00'],
    ['2021.3.5 14:30', undefined, '2021-03-05T14:30'],
    ['2021年3月5日 14:30', undefined, '2021-03-05T14:30'],
    ['Fr, 5. März 2021 14:30:00 +0100', undefined, '2021-03-05T13:30'],
    ['ven., 5 déc. 2021 14:30', undefined, '2021-12-05T14:30'],
    ['1614954600', undefined, '2021-03-05T14:30'],
    ['Thu, 1 Jan 1970 01:02:03 +0100', RECEIVED, '2024-05-03T10:00'],
    ['Thu, 1 Jan 1970 00:00:00 +0000', undefined, '2024-06-10T08:00'],
    ['Sat, 1 Jan 2000 00:04:00 +0000', RECEIVED, '2024-05-03T10:00'],
    ['Sat, 1 Jan 2000 00:04:00 +0000', undefined, '2000-01-01T00:04'],
    ['Mon, 1 May 1978 12:33:00 +0000', undefined, '1978-05-01T12:33'],
    ['Sat, 1 Jan 2101 00:00:00 +0000', RECEIVED, '2024-05-03T10:00'],
    ['Tue, 5 Mar 2019 10:00:00 +0000', RECEIVED, '2019-03-05T10:00'],
    ['31.02.2021', undefined, '2024-06-10T08:00'],
  ]) {
    it(`is ${wanted} for "${stated}"${received ? ', received in May' : ''}`, () => {
      const folder = holding(
        `From - Mon Jun 10 08:00:00 2024\n${eml('a', { Received: received, Date: stated })}`,
      );
      const times = [folder.message(0).head.timestamp, folder.table.row(0).summary.date];
      assert.deepEqual(
        times.map((time) => new Date(time).toISOString().slice(0, 16)),
        [wanted, wanted],
      );
    });
  }
});
