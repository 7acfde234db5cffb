/** An amount in the largest of the units that it reaches. */
export function inUnits(amount: number, units: [name: string, size: number][]): string {
  const [name, size] = units.findLast(([, one]) => Math.abs(amount) >= one) ?? units[0];
  const maximumFractionDigits = Math.abs(amount / size) < 10 ? 1 : 0;
  return `${(amount / size).toLocaleString(undefined, { maximumFractionDigits })} ${name}`;
}

export function byteSize(bytes: number): string {
  return inUnits(
    bytes,
    ['B', 'KB', 'MB', 'GB'].map((name, power) => [name, 1024 ** power]),
  );
}
