/** The traps that every tied array, hash and row has: it cannot be frozen, and it holds nothing but plain values. */
export abstract class FixedTraps<T extends object> implements ProxyHandler<T> {
  abstract set(target: T, key: string | symbol, value: unknown): boolean;
  abstract getOwnPropertyDescriptor(target: T, key: string | symbol): PropertyDescriptor | undefined;

  defineProperty(target: T, key: string | symbol, wanted: PropertyDescriptor): boolean {
    const old = this.getOwnPropertyDescriptor(target, key);
    const flags = { writable: false, enumerable: false, configurable: false, ...old, ...wanted };
    const usual = old ?? { enumerable: true, configurable: true };
    const isUsual = flags.enumerable === usual.enumerable && flags.configurable === usual.configurable;
    if (wanted.get || wanted.set || !flags.writable || !isUsual) {
      throw new TypeError(
        `The property ${String(key)} of a tied value can only be an ordinary, writable one.`,
      );
    }
    return old && !('value' in wanted) ? true : this.set(target, key, wanted.value);
  }

  preventExtensions(): never {
    throw new TypeError('A tied value cannot be frozen or sealed.');
  }

  setPrototypeOf(): never {
    throw new TypeError('The prototype of a tied value cannot be changed.');
  }
}
