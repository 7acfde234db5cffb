/** Lists the library's and the protocol's types as facts, one to a line. */
import { join } from 'node:path';
import ts from 'typescript';

/** What a program gives may take more in a later release, and what it gets may hold more. */
type Direction = 'in' | 'out';

const MAX_DEPTH = 7;

class Lister {
  readonly facts: string[] = [];
  readonly named = new Set<ts.Type | ts.Symbol>();

  constructor(
    private readonly program: ts.Program,
    private readonly isKept: (member: string) => boolean = () => true,
    readonly checker = program.getTypeChecker(),
  ) {}

  exportsOf(path: string): ts.Symbol[] {
    const module = this.checker.getSymbolAtLocation(this.program.getSourceFile(path)!)!;
    return this.checker.getExportsOfModule(module);
  }

  resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  private isOurs(symbol: ts.Symbol | undefined): boolean {
    return (
      !symbol?.declarations?.length ||
      !symbol.declarations.every((one) => one.getSourceFile().fileName.includes('/node_modules/'))
    );
  }

  list(type: ts.Type, path: string, direction: Direction, depth = 0): void {
    const words: string[] = [];
    for (const one of type.isUnion() ? type.types : [type]) {
      const word = depth > 0 ? this.nameOf(one) : undefined;
      const element =
        one.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && one.getNumberIndexType();
      if (word) words.push(word);
      else if (element) this.list(element, `${path}[]`, direction, depth + 1);
      else if (depth < MAX_DEPTH) this.listMembers(one, path + this.tagOf(one), direction, depth + 1);
    }
    const shown = words.filter((word) => word !== 'undefined' && word !== 'void');
    if (shown.length > 0) this.facts.push(`${path} has [${shown.sort().join(' ')}]`);
  }

  /** The word for a type that is not taken apart here: a simple one, one of JavaScript's, or one with its own facts. */
  private nameOf(type: ts.Type): string | undefined {
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return this.checker.typeToString(type);
    const parts = type.isIntersection() ? type.types : [type];
    const named = parts.map((part) => part.getSymbol()).find((symbol) => symbol && this.named.has(symbol));
    const symbol = type.getSymbol();
    const isBuiltIn = symbol && symbol.flags & ts.SymbolFlags.Interface && !this.isOurs(symbol);
    return (named ?? (isBuiltIn && !this.checker.isArrayType(type) ? symbol : undefined))?.name;
  }

  /** Tells the objects of a union apart, as in `{op=store}`. */
  private tagOf(type: ts.Type): string {
    const tag =
      type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) &&
      (type.getProperty('op') ?? type.getProperty('kind'));
    const value = tag ? this.checker.getTypeOfSymbol(tag) : undefined;
    return tag && value?.isStringLiteral() ? `{${tag.name}=${value.value}}` : '';
  }

  listMembers(type: ts.Type, path: string, direction: Direction, depth: number): void {
    const members = type.getProperties().filter((member) => this.isPublic(member));
    const required = members
      .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional))
      .map(({ name }) => name);
    if (direction === 'in' && members.length > 0)
      this.facts.push(`${path} needs [${required.sort().join(' ')}]`);
    if (direction === 'out' && required.length > 0)
      this.facts.push(`${path} always has [${required.sort().join(' ')}]`);
    for (const member of members) {
      this.list(this.checker.getTypeOfSymbol(member), `${path}.${member.name}`, direction, depth);
    }
    const values = type.getStringIndexType();
    if (values) this.list(values, `${path}.*`, direction, depth);
    for (const call of type.getCallSignatures()) this.listCall(call, path, direction, depth);
  }

  listCall(call: ts.Signature, path: string, direction: Direction, depth: number): void {
    const needed = call.parameters.flatMap(({ valueDeclaration }, at) => {
      const parameter = valueDeclaration as ts.ParameterDeclaration;
      return this.checker.isOptionalParameter(parameter) || parameter.dotDotDotToken ? [] : at;
    });
    if (direction === 'out' && call.parameters.length > 0)
      this.facts.push(`${path}() needs [${needed.join(' ')}]`);
    call.parameters.forEach((parameter, at) => {
      this.list(
        this.checker.getTypeOfSymbol(parameter),
        `${path}(${at})`,
        direction === 'in' ? 'out' : 'in',
        depth,
      );
    });
    this.list(call.getReturnType(), `${path}()`, direction, depth);
  }

  private isPublic(member: ts.Symbol): boolean {
    const declaration = member.valueDeclaration;
    const isHidden =
      declaration &&
      ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    const isInternal = member.getJsDocTags().some(({ name }) => name === 'internal');
    return (
      !isHidden &&
      !isInternal &&
      !member.name.startsWith('__') &&
      this.isOurs(member) &&
      this.isKept(member.name)
    );
  }
}

/** `manual` decides which members of the library are promised: those that it names. */
export function typeFacts(root: string, manual: string): string[] {
  const [library, protocol, table] = ['server/index.ts', 'shared/protocol.ts', 'shared/table.ts'].map(
    (path) => join(root, path),
  );
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile) as { config: unknown };
  const program = ts.createProgram(
    [library, protocol],
    ts.parseJsonConfigFileContent(config, ts.sys, root).options,
  );
  return [...libraryFacts(program, library, manual), ...protocolFacts(program, protocol, table)];
}

function libraryFacts(program: ts.Program, path: string, manual: string): string[] {
  const code = manual.match(/```[^]*?```|`[^`\n]*`/g)?.join(' ') ?? '';
  const words = new Set(code.match(/\w+/g));
  const lister = new Lister(
    program,
    (member) => words.has(member) && !['table', 'face', 'options'].includes(member),
  );
  const { checker } = lister;
  const exported = lister.exportsOf(path).map((symbol) => lister.resolve(symbol));
  for (const symbol of exported) lister.named.add(symbol);
  for (const symbol of exported) {
    const name = `library ${symbol.name}`;
    lister.facts.push(`${name} is exported`);
    const isAlias = Boolean(symbol.flags & ts.SymbolFlags.TypeAlias);
    if (symbol.flags & ts.SymbolFlags.Type)
      lister.list(checker.getDeclaredTypeOfSymbol(symbol), name, 'out', Number(isAlias));
    if (symbol.flags & ts.SymbolFlags.Class)
      lister.listMembers(checker.getTypeOfSymbol(symbol), `${name} (static)`, 'out', 1);
  }
  return lister.facts;
}

function protocolFacts(program: ts.Program, protocol: string, table: string): string[] {
  const lister = new Lister(program);
  const { checker } = lister;
  // Most requests give this, so it is listed once.
  const info = lister.exportsOf(table).find(({ name }) => name === 'TieInfo')!;
  lister.named.add(info);
  lister.list(checker.getDeclaredTypeOfSymbol(info), 'protocol TieInfo', 'out');
  const membersOf = (wanted: string): ts.Symbol[] =>
    checker
      .getDeclaredTypeOfSymbol(lister.exportsOf(protocol).find(({ name }) => name === wanted)!)
      .getProperties();
  for (const request of membersOf('Requests')) {
    const [params, result] = checker.getTypeArguments(checker.getTypeOfSymbol(request) as ts.TypeReference);
    lister.list(params, `protocol ${request.name} params`, 'in', 1);
    lister.list(result, `protocol ${request.name} result`, 'out', 1);
  }
  for (const one of membersOf('Notifications'))
    lister.list(checker.getTypeOfSymbol(one), `protocol ${one.name}`, 'out', 1);
  return lister.facts;
}
