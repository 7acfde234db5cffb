import type { Entry } from '../format';
import type { Records } from '../read/records';

/** `count` records of `source`, from `from` on. */
export interface Piece {
  readonly source: Records;
  readonly from: number;
  readonly count: number;
}

interface Branch {
  readonly left: Tree;
  readonly piece: Piece;
  readonly right: Tree;
  readonly records: number;
  readonly pieces: number;
}

type Tree = Branch | undefined;

function branch(left: Tree, piece: Piece, right: Tree): Branch {
  const records = (left?.records ?? 0) + piece.count + (right?.records ?? 0);
  return { left, piece, right, records, pieces: (left?.pieces ?? 0) + 1 + (right?.pieces ?? 0) };
}

/** Choosing the root at random, by weight, keeps the tree shallow whatever the order of edits. */
function join(left: Tree, right: Tree): Tree {
  if (!left || !right) return left ?? right;
  return Math.random() * (left.pieces + right.pieces) < left.pieces
    ? branch(left.left, left.piece, join(left.right, right))
    : branch(join(left, right.left), right.piece, right.right);
}

function slice(tree: Tree, from: number, to: number): Tree {
  if (!tree || from >= to || to <= 0 || from >= tree.records) return undefined;
  if (from <= 0 && to >= tree.records) return tree;
  const { piece } = tree;
  const start = tree.left?.records ?? 0;
  const end = start + piece.count;
  const left = slice(tree.left, from, to);
  const right = slice(tree.right, from - end, to - end);
  const first = Math.max(from, start);
  const count = Math.min(to, end) - first;
  if (count <= 0) return left ?? right;
  if (count === piece.count) return branch(left, piece, right);
  // A cut piece is a new one. Left at its old height, repeated cuts of one piece would build a chain.
  const cut = branch(undefined, { source: piece.source, from: piece.from + first - start, count }, undefined);
  return join(join(left, cut), right);
}

/**
 * A list of records, made of pieces of other lists. It never changes: an edit gives a new rope that
 * shares all the rest, in logarithmic time however many records it touches.
 */
export class Rope implements Records {
  static readonly empty = new Rope(undefined);

  private constructor(private readonly tree: Tree) {}

  static of(source: Records, from = 0, count = source.count - from): Rope {
    return count > 0 ? new Rope(branch(undefined, { source, from, count }, undefined)) : Rope.empty;
  }

  get count(): number {
    return this.tree?.records ?? 0;
  }

  entry(index: number): Entry {
    const { source, from } = this.pieceAt(index);
    return source.entry(from);
  }

  /** The rest of the piece that holds record `index`, from that record on. */
  pieceAt(index: number): Piece {
    for (let tree = this.tree, rest = index; tree;) {
      const before = tree.left?.records ?? 0;
      const { source, from, count } = tree.piece;
      if (rest < before) {
        tree = tree.left;
        continue;
      }
      rest -= before;
      if (rest < count) return { source, from: from + rest, count: count - rest };
      rest -= count;
      tree = tree.right;
    }
    throw new RangeError(`There is no record ${index} among ${this.count}.`);
  }

  /** As `pieceAt`, together with the pieces that continue it, until it has `enough` records. */
  runAt(index: number, enough: number): Piece {
    const { source, from } = this.pieceAt(index);
    let count = 0;
    while (count < enough && index + count < this.count) {
      const next = this.pieceAt(index + count);
      if (next.source !== source || next.from !== from + count) break;
      count += next.count;
    }
    return { source, from, count };
  }

  /** Where record `number` of `source` stands, if it is here. */
  placeOf(source: Records, number: number): number | undefined {
    let first = 0;
    for (const piece of this.pieces()) {
      const offset = number - piece.from;
      if (piece.source === source && offset >= 0 && offset < piece.count) return first + offset;
      first += piece.count;
    }
    return undefined;
  }

  /** In order, with pieces that continue one another made one. */
  *pieces(): Generator<Piece, void> {
    let held: Piece | undefined;
    for (let index = 0; index < this.count;) {
      const piece = this.pieceAt(index);
      index += piece.count;
      if (held?.source === piece.source && held.from + held.count === piece.from) {
        held = { ...held, count: held.count + piece.count };
        continue;
      }
      if (held) yield held;
      held = piece;
    }
    if (held) yield held;
  }

  slice(from: number, to = this.count): Rope {
    return new Rope(slice(this.tree, from, to));
  }

  concat(other: Rope): Rope {
    return new Rope(join(this.tree, other.tree));
  }

  splice(row: number, remove: number, records: Rope): Rope {
    return this.slice(0, row)
      .concat(records)
      .concat(this.slice(row + remove));
  }
}
