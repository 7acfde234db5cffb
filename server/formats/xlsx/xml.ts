import { Parser } from 'htmlparser2';

export type Attributes = Record<string, string | undefined>;

/** The names of elements come without their prefixes. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  text?(piece: string): void;
  /** `text` is what has come since the last opening tag. */
  close?(name: string, text: string): void;
}

/** Real documents stay far below it, and the parser's time grows with the square of the depth. */
const MAX_DEPTH = 1000;

const bare = (name: string): string => name.slice(name.indexOf(':') + 1);

export function isTrue(text = ''): boolean {
  return /^\s*(1|true)\s*$/i.test(text);
}

/** `_x000D_` stands for a character that XML cannot hold. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** Visits the elements of a document. It gives false if that ends before its root does. */
export async function walk(pieces: AsyncIterable<string>, visitor: XmlVisitor): Promise<boolean> {
  let text = '';
  let depth = 0;
  const handlers = {
    onopentag(name: string, attributes: Attributes): void {
      text = '';
      if (++depth > MAX_DEPTH) throw new Error(`its XML is nested more than ${MAX_DEPTH} levels deep`);
      visitor.open?.(bare(name), attributes);
    },
    ontext(piece: string): void {
      text += piece;
      visitor.text?.(piece);
    },
    onclosetag(name: string): void {
      depth--;
      visitor.close?.(bare(name), text);
    },
  };
  const parser = new Parser(handlers, { xmlMode: true });
  // In XML every line end is one LF, which the parser does not know.
  let followsReturn = false;
  for await (const piece of pieces) {
    parser.write((followsReturn ? piece.replace(/^\n/, '') : piece).replace(/\r\n?/g, '\n'));
    followsReturn = piece.endsWith('\r');
  }
  return depth === 0;
}
