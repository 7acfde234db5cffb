import assert from 'node:assert/strict';
import { finish } from '../../../server/base/work';
import { MessageList } from '../../../server/mail/list/message-list';
import { records, useFolders } from '../../support/mail';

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
});
