/**
 * Warns that an element was changed after its removal, so that the change is in no file. A program may take an
 * element off a queue, change it and put it back, so the warning waits until the end of the tick.
 */
export function warnUnlessPutBack(held: { index: number | undefined }, name: string): void {
  process.nextTick(() => {
    if (held.index !== undefined) return;
    process.emitWarning(`This row is no longer part of ${name}, so the file was not changed.`, 'TiesWarning');
  });
}
