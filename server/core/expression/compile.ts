import jsep from 'jsep';
import { messageOf, TieError } from '../../base/errors';
import { suggestion } from '../../base/suggest';
import {
  add,
  addDecimals,
  divide,
  type Exact,
  multiply,
  numberIn,
  withDecimalRounding,
  power,
  remainder,
  subtract,
} from './arithmetic';
import { CellValue, MissingNumber } from './cell-value';
import { isEqual, ordering } from './compare';
import { FUNCTIONS, number, text } from './functions';
import { jsonMember } from './json-member';

/** Takes the variables' values, in the order of their names. */
type Evaluate = (values: unknown[]) => unknown;
type Binary = (a: unknown, b: unknown) => unknown;

jsep.addBinaryOp('or', 1);
jsep.addBinaryOp('and', 2);
jsep.addBinaryOp('mod', 10);
jsep.addBinaryOp('^', 11, true);
jsep.addUnaryOp('not');

/** Far past any real expression, and short enough that none can overflow the call stack. */
const MAX_LENGTH = 2000;

/** Cells are text, so two values that read as numbers are added, and any others are joined. */
function addOrJoin(a: unknown, b: unknown): unknown {
  const [x, y] = [numberIn(a), numberIn(b)];
  return x !== undefined && y !== undefined ? add(x, y) : text(a) + text(b);
}

const arithmetic =
  (operate: (a: Exact, b: Exact) => Exact): Binary =>
  (a, b) =>
    operate(number(a), number(b));

const BINARY: Record<string, Binary> = {
  '+': addOrJoin,
  '-': arithmetic(subtract),
  '*': arithmetic(multiply),
  '/': arithmetic(divide),
  '%': arithmetic(remainder),
  mod: arithmetic(remainder),
  '**': arithmetic(power),
  '^': arithmetic(power),
  '<': ordering((a, b) => a < b),
  '<=': ordering((a, b) => a <= b),
  '>': ordering((a, b) => a > b),
  '>=': ordering((a, b) => a >= b),
  '==': isEqual,
  '===': isEqual,
  '!=': (a, b) => !isEqual(a, b),
  '!==': (a, b) => !isEqual(a, b),
};

const subtractOnPaper = withDecimalRounding(subtract, Math.max);

/** A gap beside a number is a mistake, as it is for the other operators. Joined as text, it would pass for a zero. */
function addCells(a: unknown, b: unknown): unknown {
  const isGap = (value: unknown): boolean => value instanceof MissingNumber || text(value) === '';
  const [x, y] = [numberIn(a), numberIn(b)];
  const isSum = x === undefined ? y !== undefined && isGap(a) : y !== undefined || isGap(b);
  return isSum ? addDecimals(x ?? number(a), y ?? number(b)) : text(a) + text(b);
}

/** For amounts of money, which must not gain the noise of binary fractions. */
const DECIMAL: Record<string, Binary> = {
  ...BINARY,
  '+': addCells,
  '-': arithmetic(subtractOnPaper),
  '*': arithmetic(withDecimalRounding(multiply, (a, b) => a + b)),
};

/** Only an object's own data can be reached, never its methods or its class. */
function member(given: unknown, key: unknown): unknown {
  if (given instanceof Members) return given.get(text(key));
  const owner = given instanceof CellValue ? given.text : given;
  if (Array.isArray(owner) && typeof key === 'number') return (owner[key] as unknown) ?? null;
  const own = owner !== null && owner !== undefined && Object.hasOwn(owner, text(key));
  if (own) return (owner as Record<string, unknown>)[text(key)] ?? null;
  return typeof owner === 'string' ? jsonMember(owner, text(key)) : null;
}

/** A value whose members are worked out only when an expression asks for them. */
export class Members {
  constructor(readonly get: (name: string) => unknown) {}
}

class Compiler {
  /** The names that are asked of a variable, as `price` is in `value.price`. */
  readonly members: { name: string; position: number }[] = [];
  /** The numbers that are asked of one, as 2 is in `value[2]`. */
  readonly indexes: number[] = [];

  constructor(
    private readonly source: string,
    private readonly variables: readonly string[],
    private readonly operators: Record<string, Binary>,
  ) {}

  mistake(message: string, position: number, hint = ''): TieError {
    return new TieError(`${message} (at position ${position + 1} of the expression).${hint}`, {
      code: 'expression',
      position,
    });
  }

  /** The parser keeps no places, so a name is looked for again. */
  private about(word: string, message: string, hint?: string): TieError {
    const whole = /^\w+$/.test(word)
      ? this.source.search(new RegExp(`(?<![\\w.])${word}\\b`))
      : this.source.indexOf(word);
    return this.mistake(message, Math.max(0, whole), hint);
  }

  compile(expression: jsep.Expression): Evaluate {
    const node = expression as jsep.CoreExpression;
    switch (node.type) {
      case 'Literal': {
        const value = /^\d+$/.test(node.raw) ? numberIn(node.raw) : node.value;
        return () => value;
      }
      case 'Identifier': {
        const index = this.variables.indexOf(node.name);
        if (index >= 0) return (values) => values[index];
        throw this.about(
          node.name,
          `"${node.name}" is not known here`,
          ` The variables are: ${this.variables.join(', ')}.`,
        );
      }
      case 'MemberExpression': {
        const owner = this.compile(node.object);
        const name: unknown = node.computed ? node.property.value : node.property.name;
        if (node.object.type === 'Identifier' && typeof name === 'string')
          this.members.push({ name, position: Math.max(0, this.source.indexOf(name)) });
        if (node.object.type === 'Identifier' && typeof name === 'number') this.indexes.push(name);
        const key: Evaluate = node.computed ? this.compile(node.property) : () => node.property.name;
        return (values) => member(owner(values), key(values));
      }
      case 'ConditionalExpression': {
        const [test, yes, no] = [node.test, node.consequent, node.alternate].map((part) =>
          this.compile(part),
        );
        return (values) => (test(values) ? yes(values) : no(values));
      }
      case 'UnaryExpression':
        return this.unary(node);
      case 'BinaryExpression':
        return this.binary(node);
      case 'CallExpression':
        return this.call(node);
      default:
        throw this.mistake(
          this.source.trim() ? 'One value is expected; an operator may be missing' : 'A value is missing',
          0,
        );
    }
  }

  private unary({ operator, argument }: jsep.UnaryExpression): Evaluate {
    const operand = this.compile(argument);
    if (operator === '!' || operator === 'not') return (values) => !operand(values);
    if (operator === '~') throw this.about(operator, 'There is no operator "~"');
    return (values) => (operator === '-' ? subtract : add)(0, number(operand(values)));
  }

  private binary(node: jsep.BinaryExpression): Evaluate {
    const { operator } = node;
    const [left, right] = [this.compile(node.left), this.compile(node.right)];
    if (operator === '&&' || operator === 'and') return (values) => left(values) && right(values);
    if (operator === '||' || operator === 'or') return (values) => left(values) || right(values);
    if (operator === '??') return (values) => left(values) ?? right(values);
    if (!Object.hasOwn(BINARY, operator)) throw this.about(operator, `There is no operator "${operator}"`);
    const operate = this.operators[operator];
    return (values) => operate(left(values), right(values));
  }

  private call({ callee, arguments: given }: jsep.CallExpression): Evaluate {
    const name = callee.type === 'Identifier' ? (callee as jsep.Identifier).name : undefined;
    if (name === undefined) throw this.about('(', 'Only a function can be called, as in upper(value)');
    if (!Object.hasOwn(FUNCTIONS, name))
      throw this.about(name, `There is no function "${name}"`, suggestion(name, Object.keys(FUNCTIONS)));
    const run = FUNCTIONS[name];
    if (given.length < run.length)
      throw this.about(name, `${name} needs ${run.length} argument${run.length === 1 ? '' : 's'}`);
    const parts = given.map((part) => this.compile(part));
    return (values) => run(...parts.map((part) => part(values)));
  }
}

const compiled = new WeakMap<object, Compiler>();

/** The names that an expression asks of its variables. A function has none that can be known. */
export function membersOf(callback: object): { name: string; position: number }[] {
  return compiled.get(callback)?.members ?? [];
}

/** The numbers that an expression asks of its variables. */
export function indexesOf(callback: object): number[] {
  return compiled.get(callback)?.indexes ?? [];
}

export function isExpression(callback: object): boolean {
  return compiled.has(callback);
}

/** Gives a function that takes the variables in their order. It can compute, and nothing else. */
export function compileExpression(
  source: string,
  variables: readonly string[],
  { decimal = false } = {},
): (...values: unknown[]) => unknown {
  const compiler = new Compiler(source, variables, decimal ? DECIMAL : BINARY);
  if (source.length > MAX_LENGTH) throw compiler.mistake('The expression is too long', MAX_LENGTH);
  let tree;
  try {
    tree = jsep(source);
  } catch (error) {
    const { description = messageOf(error), index = 0 } = error as { description?: string; index?: number };
    throw compiler.mistake(description, Math.min(index, source.length));
  }
  const evaluate = compiler.compile(tree);
  const run = (...values: unknown[]): unknown => {
    try {
      return evaluate(values);
    } catch (error) {
      throw new TieError(`Cannot work out "${source}": ${messageOf(error)}`, { cause: error });
    }
  };
  compiled.set(run, compiler);
  return run;
}
