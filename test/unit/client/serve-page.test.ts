import assert from 'node:assert/strict';
import { servePage } from '../../../client/mail/actions/serve-page';

describe('the page that is served for printing', () => {
  it('is on this machine, only at its own address, and in a sandbox that runs and loads nothing', async () => {
    const { origin, path } = await servePage(Buffer.from('<p>Mail</p>'));
    const headers = { Connection: 'close' };
    const page = await fetch(origin + path, { headers });
    assert.match(origin, /^http:\/\/127\.0\.0\.1:/);
    assert.equal(await page.text(), '<p>Mail</p>');
    assert.match(
      page.headers.get('content-security-policy'),
      /^sandbox (?!.*allow-(scripts|same-origin)).*default-src 'none'/,
    );
    assert.equal((await fetch(`${origin}/`, { headers })).status, 404);
  });
});
