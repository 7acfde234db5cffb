import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { eventually } from '../support/eventually';
import { Repository } from '../support/git';
import { GridView } from '../support/grid';
import { SHOP } from '../support/shop';
import { useVsCode } from '../support/vscode';
import { workbook } from '../support/workbook';

const STOCK = 'id,name,price\r\n1,"pen",3\r\n2,ink,12\r\n3,pad,5\r\n4,box,7\r\n5,cap,1\r\n';

describe('the rules of a schema', () => {
  const code = useVsCode({ files: SHOP });
  const grid = new GridView(code);

  it('marks broken rules as one types, lists them, and saves all the same', async () => {
    await grid.open('data/orders.csv');
    await grid.enter(0, 0, '3');
    await grid.enter(1, 3, 'free');
    for (const [row, column] of [
      [0, 0],
      [2, 0],
      [1, 3],
    ])
      await grid.cell(row, column).and(grid.frame.locator('.problem')).waitFor();
    await code.command('Ties: Show Problems of This Table');
    await grid.says('Row 2: column "price": "free" is not a number.');
    await code.screenshot('broken rules');
    await grid.cell(0, 1).click();
    await code.save('orders.csv');
    assert.equal(
      code.read('data/orders.csv'),
      'id,city,state,price\n3,OSL,open,3\n2,LIM,paid,free\n3,OSL,open,5\n',
    );
    await grid.enter(0, 0, '1');
    await grid.cell(2, 0).and(grid.frame.locator(':not(.problem)')).waitFor();
    await grid.filter('has:problem');
    await grid.shows('id|city|state|price', '2|LIM|paid|free');
  });

  it('offers the values of an enum and a foreign key, and follows the key', async () => {
    await grid.open('data/orders.csv', SHOP['data/orders.csv']);
    await grid.cell(0, 2).click();
    await grid.press('F2');
    await grid.frame.getByRole('option', { name: 'paid' }).waitFor();
    await code.screenshot('the values of an enum');
    await grid.frame.getByRole('option', { name: 'paid' }).click();
    await grid.press('Enter');
    await grid.cell(2, 1).click();
    await grid.type('li');
    await eventually(async () =>
      assert.deepEqual(await grid.frame.getByRole('option').allInnerTexts(), ['LIM']),
    );
    await grid.press('ArrowDown', 'Enter');
    await code.save('orders.csv');
    assert.equal(
      code.read('data/orders.csv'),
      'id,city,state,price\n1,OSL,paid,3\n2,LIM,paid,12\n3,LIM,open,5\n',
    );
    await grid.menu(grid.cell(2, 1), 'Go to Referenced Row');
    await grid.shows('code|name', 'OSL|Oslo', 'LIM|Lima');
    await grid.isAt(1, 0);
  });

  it('adds an inferred schema to the package, and holds the file to it', async () => {
    await grid.open('data/stock.csv', STOCK);
    await code.command('Ties: Infer Schema');
    await code.tab('datapackage.json').waitFor();
    const { name, path, schema } = JSON.parse(code.read('datapackage.json')).resources[2];
    assert.deepEqual([name, path, schema.primaryKey], ['stock', 'data/stock.csv', ['id']]);
    await grid.enter(0, 2, 'x');
    await grid.cell(0, 2).and(grid.frame.locator('.problem')).waitFor();
    await code.screenshot('an inferred schema');
  });
});

describe('tables in Git', () => {
  let repository: Repository;
  const code = useVsCode({
    files: { '.gitignore': '.vscode\n' },
    prepare: () => {
      repository = new Repository(code.workspace);
    },
  });
  const grid = new GridView(code);

  it("resolves Git's markers by cell, and asks only about the real conflict", async () => {
    const [ours, theirs] = [
      STOCK.replace('ink,12', 'INK,12').replace('pad,5', 'pad,6'),
      STOCK.replace('12', '13').replace('pad,5', 'pad,8'),
    ];
    assert.equal(repository.merge('stock.csv', STOCK, ours, theirs), 1);
    await grid.open('stock.csv');
    await grid.button('Resolve by Cell').click();
    await code.page.getByText('Conflict 1 of 1: "price" in the row with id 3').waitFor();
    await code.screenshot('resolve by cell');
    await code.pick('Theirs');
    await grid.shows('id|name|price', '1|pen|3', '2|INK|13', '3|pad|8', '4|box|7', '5|cap|1');
    await grid.cell(0, 0).click();
    await code.save('stock.csv');
    assert.equal(code.read('stock.csv'), STOCK.replace('ink,12', 'INK,13').replace('pad,5', 'pad,8'));
    repository.commit({});
  });

  it('merges unsaved edits with what another program has written', async () => {
    await grid.open('shared.csv', STOCK);
    await grid.enter(1, 1, 'INK');
    await grid.enter(2, 2, '6');
    await code.waitForDirty('shared.csv');
    code.replace('shared.csv', STOCK.replace('12', '13').replace('pad,5', 'pad,8'));
    await grid.says('Another program has changed');
    await grid.press('Ctrl+s');
    await code.button('Merge');
    await code.pick('Another Value…');
    await eventually(async () => assert.equal(await code.input.inputValue(), '6'));
    await code.answer('6,5');
    await code.waitForDirty('shared.csv', false);
    assert.equal(code.read('shared.csv'), STOCK.replace('ink,12', 'INK,13').replace('pad,5', 'pad,"6,5"'));
  });

  it('merges a backup whose file has changed', async () => {
    await grid.open('later.csv', STOCK);
    await grid.enter(1, 1, 'INK');
    await code.backups.waitForActive();
    await code.reload(() => code.write('later.csv', STOCK.replace('12', '13')));
    const offer = code.notification('were not restored');
    await offer.waitFor();
    // A notification that moves while the window starts can miss a click.
    await eventually(async () => {
      if (await offer.isVisible())
        await offer.getByRole('button', { name: 'Merge' }).click({ timeout: 2000 });
      await offer.waitFor({ state: 'hidden', timeout: 2000 });
    });
    await eventually(async () => {
      const errors = await code
        .notification(/./)
        .filter({ has: code.page.locator('.codicon-error') })
        .allInnerTexts();
      assert.deepEqual([errors, (await grid.lines())[2]], [[], '2|INK|13']);
    });
    await code.waitForDirty('later.csv');
    await grid.cell(0, 0).click();
    await code.save('later.csv');
    assert.equal(code.read('later.csv'), STOCK.replace('ink,12', 'INK,13'));
  });

  it('sets up Git once the user agrees, and Git then merges by cell', async () => {
    await grid.open('focused.csv', STOCK);
    await code.command('Ties: Set Up Git for Tables…');
    await code.page.locator('.monaco-dialog-box').getByText('*.csv merge=ties diff=ties').waitFor();
    await code.screenshot('set up git');
    assert.equal(existsSync(code.path('.gitattributes')), false);
    await code.button('Write Them');
    await code.notification('Git now merges').waitFor();
    await grid.ready();
    assert.equal(
      repository.merge('driven.csv', STOCK, STOCK.replace('ink', 'INK'), STOCK.replace('12', '13')),
      0,
    );
    assert.equal(code.read('driven.csv'), STOCK.replace('ink,12', 'INK,13'));
  });

  const packed = (price: number): Buffer => gzipSync(`id,price\n1,3\n2,${price}\n`);
  const book = (price: number): Buffer =>
    Buffer.from(
      workbook([
        ['id', 'price'],
        [1, 3],
        [2, price],
      ]),
    );
  for (const [name, content] of [
    ['packed.csv.gz', packed],
    ['book.xlsx', book],
  ] as const) {
    it(`shows the changed cells of ${name} from Source Control`, async () => {
      repository.commit({ [name]: content(12) });
      code.write(name, content(13));
      await code.showView('Source Control');
      await eventually(async () => {
        await code.command('Git: Refresh');
        await code.page
          .locator('.scm-view')
          .getByRole('treeitem', { name: new RegExp(`^${name}`) })
          .click({ timeout: 2000 });
      });
      await code.pick('By id');
      await grid.shows('change|id|price', 'changed|2|12 13');
      await code.screenshot(`${name} in source control`);
    });
  }

  it('opens a file that does not exist, as for `code new.csv`, and creates it with the first save', async () => {
    await grid.open('new.csv', STOCK);
    await code.reload(() => rmSync(code.path('new.csv')));
    await grid.says('new.csv does not exist yet');
    await grid.button('Add Column').click();
    await code.answer('name');
    await grid.enter(0, 0, 'Ada');
    assert.equal(existsSync(code.path('new.csv')), false);
    await code.save('new.csv');
    assert.equal(code.read('new.csv'), 'name\nAda\n');
  });

  it('compares the cells of two selected files', async function () {
    // The newest release shows a diff of their text, and never opens two grids.
    if (process.env.TIES_VSCODE === 'newest') this.skip();
    code.write('z-old.csv', STOCK);
    code.write('a-new.csv', STOCK.replace('12', '13'));
    await code.showView('Explorer');
    const item = (name: string) =>
      code.page.locator('.explorer-folders-view').getByRole('treeitem', { name });
    await item('z-old.csv').click({ button: 'right' });
    await code.menu('Select for Compare');
    await item('a-new.csv').click({ button: 'right' });
    await code.menu('Compare with Selected');
    await code.pick('By id');
    await grid.shows('change|id|name|price', 'changed|2|ink|12 13');
  });
});
