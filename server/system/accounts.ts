import { z } from 'zod';
import { TiedHash } from '../core/shapes/hash';
import type { About } from '../core/tied';
import { type Group, listGroups, listUsers, type User } from './directory';

/** Listing runs a program, so a list is kept this long. */
const CACHE_MS = 5000;

/** Accounts by name, which also answer to their number. */
abstract class Accounts<Account extends { name: string }> extends TiedHash<Account> {
  private cached?: { time: number; names: string[]; byKey: Map<string, Account | undefined> };

  protected abstract list(key?: string): Account[];
  protected abstract numberOf(account: Account): number | null;

  private get known(): { names: string[]; byKey: Map<string, Account | undefined> } {
    if (!this.cached || performance.now() - this.cached.time > CACHE_MS) {
      const all = this.list();
      // The last entry wins, so names come after numbers, and the first of two accounts after the second.
      const backwards = all.toReversed();
      const byKey = new Map([
        ...backwards.map((one) => [String(this.numberOf(one) ?? one.name), one] as const),
        ...backwards.map((one) => [one.name, one] as const),
      ]);
      this.cached = { time: performance.now(), names: [...new Set(all.map(({ name }) => name))], byKey };
    }
    return this.cached;
  }

  fetch(key: string): Account | undefined {
    const { byKey } = this.known;
    if (!byKey.has(key) && /^[^\0]+$/.test(key)) {
      byKey.set(
        key,
        this.list(key).find((one) => one.name === key || String(this.numberOf(one)) === key),
      );
    }
    return structuredClone(byKey.get(key));
  }

  keys(): string[] {
    return this.known.names;
  }

  override refresh(): void {
    this.cached = undefined;
  }
}

export class Users extends Accounts<User> {
  static readonly about = {
    name: 'Users',
    summary: "The system's users by name or uid, read-only.",
    options: z.strictObject({}),
    needsTrust: true,
  } as const satisfies About;

  protected readonly list = listUsers;

  protected numberOf({ uid }: User): number | null {
    return uid;
  }
}

export class Groups extends Accounts<Group> {
  static readonly about = {
    name: 'Groups',
    summary: "The system's groups by name or gid, read-only.",
    options: z.strictObject({}),
    needsTrust: true,
  } as const satisfies About;

  protected readonly list = listGroups;

  protected numberOf({ gid }: Group): number {
    return gid;
  }
}
