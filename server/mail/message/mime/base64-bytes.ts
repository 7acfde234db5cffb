import type { Bytes } from '../../../storage/bytes';

/** So many bytes make a line of 76 characters. */
const LINE_BYTES = 57;
const LINE_LENGTH = 77;

/** Content as a MIME body in base64. Only the lines that are read are encoded. */
export function asBase64(content: Bytes): Bytes {
  const size = Math.ceil(content.size / 3) * 4 + Math.ceil(content.size / LINE_BYTES);
  return {
    size,
    read(start, wanted) {
      const end = Math.min(wanted, size);
      if (end <= start) return Buffer.alloc(0);
      const firstLine = Math.floor(start / LINE_LENGTH);
      const data = content.read(firstLine * LINE_BYTES, Math.ceil(end / LINE_LENGTH) * LINE_BYTES);
      const lines = Buffer.alloc(Math.ceil(data.length / LINE_BYTES) * LINE_LENGTH, '\n');
      for (let line = 0; line * LINE_BYTES < data.length; line++)
        lines.write(
          data.toString('base64', line * LINE_BYTES, (line + 1) * LINE_BYTES),
          line * LINE_LENGTH,
          'latin1',
        );
      return lines.subarray(start - firstLine * LINE_LENGTH, end - firstLine * LINE_LENGTH);
    },
  };
}
