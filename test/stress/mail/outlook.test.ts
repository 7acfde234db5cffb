import assert from 'node:assert/strict';
import { MailFiles, tie, tied } from '../../../server';
import { eml } from '../../support/mail';
import { scratchFolder } from '../../support/scratch';

/** A compound file whose directory goes on in its own sector, for ever. */
function loopingMsg(): Buffer {
  const file = Buffer.alloc(3 * 512, 0xff);
  file.fill(0, 0, 76).write('d0cf11e0a1b11ae1', 'hex');
  file.writeUInt16LE(9, 30);
  // It has one sector of links, which is the first, and its directory starts in the second.
  for (const [offset, value] of [
    [44, 1],
    [48, 1],
    [60, -2],
    [68, -2],
    [76, 0],
    [512, -3],
    [516, 1],
  ])
    file.writeInt32LE(value, offset);
  file.fill(0, 1024);
  for (let entry = 1024; entry < file.length; entry += 128) file.writeInt32LE(2 | (2 << 16), entry + 64);
  return file;
}

describe('a .msg file that makes its reader loop', () => {
  it('is listed as damaged, and the other files open', () => {
    using files = tie(
      MailFiles,
      scratchFolder({ '1.msg': loopingMsg(), '2.msg': 'nothing', '3.eml': eml('fine') }),
    );
    assert.deepEqual(
      files.map(({ subject }) => subject),
      ['Cannot be read: 1.msg', 'Cannot be read: 2.msg', 'fine'],
    );
    assert.match(
      tied(files)
        .table.problems.map(({ message }) => message)
        .join(),
      /too much time or memory.*not an Outlook message/,
    );
  });
});
