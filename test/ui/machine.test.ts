import assert from 'node:assert/strict';
import { hostname } from 'node:os';
import { eventually } from '../support/eventually';
import { TiesView } from '../support/ties-view';
import { useVsCode } from '../support/vscode';

const TIES = {
  stock: { class: 'Csv', file: 'stock.csv', statusBar: { text: 'stock {size}', warn: 'left<1' } },
  disk: { class: 'Machine', file: '.', statusBar: { text: 'disk {disk.percent}%', warn: 'disk.percent>=0' } },
};

describe('the machine at a glance', () => {
  const code = useVsCode({
    files: { 'ties.jsonc': JSON.stringify({ ties: TIES }), 'stock.csv': 'name,left\npen,3\n' },
  });
  before(() => code.configure({ 'ties.uptime.interval': 1 }));
  const view = new TiesView(code);
  const warning = (text) => code.page.locator('.statusbar-item.warning-kind').filter({ hasText: text });

  it('has units in the status bar, the figures in its tooltip, and their history behind a click', async () => {
    const item = code.uptime.filter({ hasText: /up \d+ (d|h|min)/ });
    await code.showTooltip(item, /since .*Memory: \d+% used.*Workspace disk: \d+% used/s);
    await code.page.locator('.workbench-hover').filter({ hasText: hostname() }).waitFor();
    await code.uptime.click();
    const page = code.webview();
    await page.getByRole('heading', { name: hostname() }).waitFor();
    const line = page.getByRole('img', { name: /^Memory from/ }).locator('path');
    const points = async () => (await line.getAttribute('d')).split(/[ML]/).length;
    const first = await points();
    await eventually(async () => assert.ok((await points()) > first + 2));
  });

  it('gives the uptime the warning colour while the query of its setting holds', async () => {
    code.configure({ 'ties.uptime.warn': 'disk.percent>=0' });
    await warning(/up \d/).waitFor();
    code.configure({ 'ties.uptime.warn': 'disk.percent>100' });
    await warning(/up \d/).waitFor({ state: 'detached' });
  });

  it('gives a pinned tie the warning colour while its query finds a row', async () => {
    await warning(/disk [\d.]+%/).waitFor();
    await view.status('stock 1').waitFor();
    assert.equal(await warning('stock').count(), 0);
    code.replace('stock.csv', 'name,left\npen,3\nink,0\n');
    await warning('stock 2').waitFor();
    code.replace('stock.csv', 'name,left\npen,3\nink,9\npad,1\n');
    await view.status('stock 3').waitFor();
    await warning('stock').waitFor({ state: 'detached' });
  });

  it('shows the uptime live, as its settings say', async () => {
    const item = code.uptime;
    await code.showTooltip(item.filter({ hasText: /up .*\d/ }), /since .*Load average: .*15 min/s);
    code.configure({ 'ties.uptime.text': 'for {seconds} s' });
    const seconds = async (): Promise<number> => Number(/for ([\d.]+) s/.exec(await item.innerText())![1]);
    const first = await eventually(seconds);
    await eventually(async () => assert.ok((await seconds()) > first));
    code.configure({ 'ties.uptime.enabled': false });
    await item.waitFor({ state: 'detached' });
  });
});
