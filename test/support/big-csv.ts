import { appendFileSync, statSync } from 'node:fs';

const CITIES = ['Oslo', 'Lima', 'Kyōto', '"Washington, D.C."', 'Quito'];

/** Writes orders until the file has at least so many bytes. */
export function writeBigCsv(path: string, bytes: number): void {
  appendFileSync(path, 'id,time,city,zip,amount,email,note\n');
  for (let id = 0; statSync(path).size < bytes;) {
    const rows = Array.from({ length: 10_000 }, () => {
      const time = new Date(1.5e12 + ++id * 7000).toISOString();
      const amount = (((id * 7919) % 999_983) / 100).toFixed(2);
      return `${id},${time},${CITIES[id % 5]},0${id % 9973},${amount},user${id}@example.org,a note on order ${id}\n`;
    });
    appendFileSync(path, rows.join(''));
  }
}
