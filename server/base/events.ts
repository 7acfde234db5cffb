export class Emitter<T = void> {
  private listeners: readonly ((event: T) => void)[] = [];

  /** Returns the function that stops the listening. */
  on(listener: (event: T) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(event: T): void {
    for (const listener of this.listeners) listener(event);
  }
}
