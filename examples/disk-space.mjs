import { statfsSync } from 'node:fs';

/** A scalar tie: the room on the disk that holds `file`, in gigabytes. */
export default class DiskSpace {
  constructor({ file }) {
    this.file = file;
  }

  fetch() {
    const { bsize, blocks, bavail } = statfsSync(this.file);
    const gigabytes = (count) => Math.round((count * bsize) / 1e8) / 10;
    return { free: gigabytes(bavail), total: gigabytes(blocks) };
  }
}
