import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { Csv, Tie, tie, tied, untie, Value } from '../../../server';
import { scratchFile } from '../../support/scratch';

const read = (path) => fs.readFileSync(path, 'utf8');

describe('tie', () => {
  afterEach(() => {
    mock.restoreAll();
    Tie.setErrorHandler();
  });

  it('saves on untie, and at the end of a using block', () => {
    const path = scratchFile('data.csv', 'a,b\n');
    const file = tie(Csv, path);
    file[0][1] = 'Camel';
    assert.ok(tied(file) instanceof Csv);
    untie(file);
    assert.equal(read(path), 'a,Camel\n');
    {
      using again = tie(Csv, path);
      again[0][0] = 'Llama';
    }
    assert.equal(read(path), 'Llama,Camel\n');
    assert.equal(tied([]), undefined);
  });

  it('saves a loop once, at the end of the tick', async () => {
    const path = scratchFile('data.csv', '');
    using file = tie(Csv, path);
    const rename = mock.method(fs, 'renameSync');
    for (let n = 0; n < 3; n++) file.push([n]);
    assert.equal(read(path), '');
    await setImmediate();
    assert.deepEqual([read(path), rename.mock.callCount()], ['0\n1\n2\n', 1]);
  });

  it("takes a class by its name, its Perl module's, or with Tie:: before either", () => {
    const path = scratchFile('data.csv', 'a\n');
    for (const name of ['Csv', 'Tie::Csv', 'Tie::Array::CSV', 'Array::CSV'])
      assert.equal(tie(name, path)[0][0], 'a');
  });

  it('names the class, its arguments and the cause of a failure', () => {
    assert.throws(
      () => tie('Cvs', 'a.csv'),
      /Cannot tie Cvs\('a.csv'\): There is no class "Cvs". Did you mean "Csv"\?/,
    );
    assert.throws(
      () => tie(Csv, 'a.csv', { seperator: ';' }),
      /no option "seperator". Did you mean "separator"\?/,
    );
  });

  it('ties fields with @Tie', () => {
    const path = scratchFile('data.csv', 'a,b\n');
    class Report {
      @Tie('Csv', path) accessor rows;
      @Tie(Value, 1) accessor count;
    }
    const report = new Report();
    report.count++;
    report.rows = [['x'], ['y']];
    untie(report.rows);
    assert.deepEqual([report.count, read(path)], [2, 'x\ny\n']);
  });

  it('lets the error handler of @Tie be replaced, switched off and restored', () => {
    class Broken {
      @Tie('Nothing') accessor field = 'plain';
    }
    const heard = [];
    Tie.setErrorHandler(({ message }) => heard.push(message));
    assert.equal(new Broken().field, 'plain');
    Tie.setErrorHandler(false);
    assert.equal(new Broken().field, 'plain');
    assert.deepEqual(heard, ['Cannot tie Nothing(): There is no class "Nothing".']);
    Tie.setErrorHandler();
    assert.throws(() => new Broken(), /no class "Nothing"/);
  });

  it('takes a class of your own, and loads one by its path', () => {
    class Squares {
      fetch = (index) => index * index;
      size = () => 4;
    }
    assert.deepEqual([...tie(Squares)], [0, 1, 4, 9]);
    assert.throws(() => tie(Squares).push(1), /Squares does not support push/);
    const module = scratchFile(
      'own.cjs',
      'module.exports = class { constructor(n) { this.n = n; } fetch() { return this.n; } }',
    );
    assert.equal(tie(module, 5).value, 5);
    assert.throws(() => tie(class Empty {}), /Empty is not a tie class/);
  });
});
