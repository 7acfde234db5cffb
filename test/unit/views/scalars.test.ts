import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { mock } from 'node:test';
import {
  Cell,
  Coupler,
  Csv,
  Env,
  FileOwner,
  Groups,
  tie,
  tied,
  untie,
  Uptime,
  Users,
  Value,
} from '../../../server';
import { countLogins, GLIBC } from '../../../server/system/logins';
import { isWindows } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';

describe('Coupler', () => {
  const coupled = (options) => {
    const [one, other] = [tie(Value, 1), tie(Value, 0)];
    const coupler = tied(tie(Coupler, one, other, options));
    return { one, other, coupler, both: () => [one.value, other.value] };
  };

  it('converts each way, with converters that can be changed, until it is decoupled', () => {
    const { one, other, coupler, both } = coupled({ fconvert: 'value * 2', rconvert: (value) => value / 2 });
    one.value = 2;
    assert.deepEqual(both(), [2, 4]);
    other.value = 6;
    assert.deepEqual(both(), [3, 6]);
    coupler.fconvert = 'value * 3';
    one.value = 5;
    assert.deepEqual(both(), [5, 15]);
    coupler.decouple();
    one.value = 7;
    assert.deepEqual(both(), [7, 15]);
  });

  it('copies without a converter, stops at "retain", and starts in step with init', () => {
    const { other, both } = coupled({ rconvert: 'retain', init: true });
    assert.deepEqual(both(), [1, 1]);
    other.value = 9;
    assert.deepEqual(both(), [1, 9]);
  });

  it('settles a ring, and the assigned side keeps its value', () => {
    const ring = [0, 0, 0].map((value) => tie(Value, value));
    ring.forEach((one, at) => tie(Coupler, one, ring[(at + 1) % 3], { fconvert: 'value + 1' }));
    ring[0].value = 10;
    assert.deepEqual(
      ring.map(({ value }) => value),
      [10, 11, 12],
    );
  });

  it('reaches a file through a Cell, and follows it', () => {
    const path = scratchFile('t.csv', 'name,price\nlamp,"5"\n');
    const rows = tie(Csv, path, { header: true });
    const dial = tie(Value, 7);
    tie(Coupler, dial, tie(Cell, rows, 0, 'price'), { init: true, rconvert: 'number(value)' });
    assert.equal(rows[0].price, '7');
    rows[0].price = 8;
    assert.equal(dial.value, 8);
    untie(rows);
    assert.equal(fs.readFileSync(path, 'utf8'), 'name,price\nlamp,"8"\n');
  });
});

describe('Uptime', () => {
  afterEach(() => mock.restoreAll());

  for (const [seconds, text] of [
    [3 * 86400 + 4 * 3600 + 5 * 60 + 59, '3 days, 4:05'],
    [86400, '1 day, 0:00'],
    [61, '0:01'],
  ]) {
    it(`spells ${seconds} seconds as ${text}`, () => {
      mock.method(os, 'uptime', () => seconds);
      mock.method(os, 'loadavg', () => [0.5, 1.256, 2]);
      const { value } = tie(Uptime);
      assert.deepEqual(
        [value.uptime, value.seconds, value.load],
        [
          text,
          seconds,
          isWindows ? { one: null, five: null, fifteen: null } : { one: 0.5, five: 1.26, fifteen: 2 },
        ],
      );
      const rest = isWindows ? '' : ', .*load average: 0.50, 1.26, 2.00';
      assert.match(value.asString, new RegExp(`^up ${text}${rest}$`));
    });
  }

  it('samples again only when its cache is old', () => {
    let seconds = 0;
    mock.method(os, 'uptime', () => ++seconds);
    const [kept, fresh] = [tie(Uptime, 1e6), tie(Uptime, 0)];
    assert.deepEqual(
      [kept, kept, fresh, fresh].map(({ value }) => value.seconds),
      [1, 1, 2, 3],
    );
  });

  it('has null for the load on Windows', () => {
    mock.method(os, 'platform', () => 'win32');
    assert.deepEqual(tie(Uptime).value.load, { one: null, five: null, fifteen: null });
  });

  it('counts the logins whose process runs', () => {
    const records = Buffer.alloc(GLIBC.size * 3);
    [
      [7, process.pid],
      [8, process.pid],
      [7, 2 ** 30],
    ].forEach(([type, pid], at) => {
      records.writeInt16LE(type, at * GLIBC.size + GLIBC.type);
      records.writeInt32LE(pid, at * GLIBC.size + GLIBC.pid);
    });
    assert.equal(countLogins(records, GLIBC), 1);
  });

  it('is read-only', () => assert.throws(() => (tie(Uptime).value = 1), /Uptime does not support store/));
});

(process.platform === 'win32' ? describe.skip : describe)('the accounts', () => {
  const me = os.userInfo();

  it('gives users and groups by name and by number, with no password', () => {
    const [users, groups] = [tie(Users), tie(Groups)];
    assert.deepEqual(Object.keys(users[me.username]), ['name', 'uid', 'gid', 'comment', 'home', 'shell']);
    assert.deepEqual([users[me.uid].name, users[me.username].uid], [me.username, me.uid]);
    assert.deepEqual(Object.keys(groups[me.gid]), ['name', 'gid', 'members']);
    assert.equal(groups[groups[me.gid].name].gid, me.gid);
    assert.equal('no such user' in users, false);
    assert.throws(() => delete users[me.username], /Users does not support delete/);
  });

  it("gives a file's owner, and refuses an unknown one", () => {
    const owner = tie(FileOwner, scratchFile('f', ''));
    assert.equal(owner.value, me.username);
    assert.throws(() => (owner.value = 'no such user'), /there is no such user/);
    assert.throws(() => tie(FileOwner, scratchFile('missing')), /missing: there is no such file/);
  });

  it('changes the owner by number and by name (as root only)', function () {
    if (me.uid !== 0) this.skip();
    const path = scratchFile('f', '');
    const owner = tie(FileOwner, path);
    owner.value = 54321;
    assert.deepEqual([owner.value, fs.statSync(path).uid], [54321, 54321]);
    owner.value = me.username;
    assert.equal(fs.statSync(path).uid, 0);
  });
});

describe('Env', () => {
  it('is the live environment, read-only', () => {
    const env = tie(Env);
    process.env.TIES_TEST_VALUE = 'here';
    assert.deepEqual({ ...env }, { ...process.env });
    delete process.env.TIES_TEST_VALUE;
    assert.equal('TIES_TEST_VALUE' in env, false);
    assert.throws(() => (env.X = '1'), /Env does not support store/);
  });
});
