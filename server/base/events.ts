export class Emitter<T = void> {
  private listeners: readonly ((event: T) => void)[] = [];

  /** Returns the function that stops the listening. With `first`, it hears each event before the others do. */
  on(listener: (event: T) => void, { first = false } = {}): () => void {
    this.listeners = first ? [listener, ...this.listeners] : [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(event: T): void {
    for (const listener of this.listeners) listener(event);
  }
}
