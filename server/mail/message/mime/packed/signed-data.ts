/** S/MIME that holds the message inside its signature (RFC 5652, section 5). It needs no key to be read. */

const SEQUENCE = 0x30;
const CONSTRUCTED = 0x20;
const SIGNED_DATA = Buffer.from('2a864886f70d010702', 'hex');
/** The content lies five levels down, and may be cut into pieces below that. */
const MAX_NESTING = 12;

interface Element {
  tag: number;
  /** Empty where the element has children. */
  value: Buffer;
  children: Element[];
  end: number;
}

/** Reads one element of BER. One that is cut off has what is there of it. */
function readElement(data: Buffer, start: number, depth: number): Element {
  const [tag, first = 0] = data.subarray(start, start + 2);
  const lengthBytes = first > 0x80 ? first - 0x80 : 0;
  const from = start + 2 + lengthBytes;
  const isIndefinite = first === 0x80;
  const length = lengthBytes
    ? data.subarray(start + 2, from).reduce((sum, byte) => sum * 256 + byte, 0)
    : first;
  const end = isIndefinite ? data.length : Math.min(data.length, from + length);
  if (!(tag & CONSTRUCTED) || depth > MAX_NESTING)
    return { tag, value: data.subarray(from, end), children: [], end };
  const children: Element[] = [];
  let at = from;
  while (at < end && !(isIndefinite && data[at] === 0)) {
    const child = readElement(data, at, depth + 1);
    children.push(child);
    at = child.end;
  }
  // Two zeros end an element that has no length.
  return { tag, value: data.subarray(0, 0), children, end: isIndefinite ? at + 2 : end };
}

function piecesOf({ value, children }: Element): Buffer[] {
  return children.length ? children.flatMap(piecesOf) : [value];
}

/** What was signed. Undefined for encrypted data, and for a signature that lies beside its content. */
export function signedContent(data: Buffer): Buffer | undefined {
  if (data[0] !== SEQUENCE) return undefined;
  const { children } = readElement(data, 0, 0);
  if (!children.at(0)?.value.equals(SIGNED_DATA)) return undefined;
  const signedData = children.at(1)?.children.at(0);
  const content = signedData?.children.at(2)?.children.at(1);
  return content && Buffer.concat(piecesOf(content));
}
