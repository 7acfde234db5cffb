/** Keeps a sample of the system until it is older than `seconds`. */
export class Sampler<T> {
  private last?: { value: T; time: number };

  constructor(
    private readonly take: () => T,
    private readonly seconds: number,
  ) {}

  get value(): T {
    const time = performance.now();
    if (!this.last || time - this.last.time >= this.seconds * 1000) this.last = { value: this.take(), time };
    return this.last.value;
  }

  forget(): void {
    this.last = undefined;
  }
}
