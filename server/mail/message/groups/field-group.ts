import { inspect } from 'node:util';
import type { Field, FieldValue } from '../head/field';
import { Head } from '../head/head';

/** Fields that one program added to a head, to be handled as one. */
export abstract class FieldGroup {
  abstract readonly kind: 'list' | 'resent' | 'spam';
  protected members: Field[];

  protected constructor(
    /** The head that holds it; for a built or cloned group, one of its own. */
    readonly head: Head,
    fields: Field[],
  ) {
    this.members = fields;
  }

  abstract get type(): string | undefined;
  abstract get description(): string;
  protected abstract copyFor(head: Head, fields: Field[]): this;

  get software(): string | undefined {
    return this.type;
  }

  get version(): string | undefined {
    return undefined;
  }

  /** In the order of the head. */
  get fields(): Field[] {
    const { fields } = this.head;
    const present = new Set(fields);
    // A head that its message changed has been parsed again, into other objects.
    const lost = new Set(this.members.filter((field) => !present.has(field)).map(({ raw }) => raw));
    const members = new Set(this.members);
    return fields.filter((field) => members.has(field) || lost.has(field.raw));
  }

  /** Adds a field to the group, after its last. */
  add(field: string | Field, value?: FieldValue): Field {
    const { fields } = this;
    const at = fields.length ? this.head.lines.indexOf(fields[fields.length - 1]) + 1 : undefined;
    const [added] = this.head.replace([], [new Head().add(field, value)], at);
    this.members = [...fields, added];
    return added;
  }

  clone(): this {
    return this.attach(new Head());
  }

  /** Copies its fields into `head`, and gives the group that they are there. */
  attach(head: Head): this {
    return this.copyFor(head, head.replace([], this.fields));
  }

  /** Removes its fields from its head. */
  delete(): void {
    this.head.replace(this.fields, []);
    this.members = [];
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.constructor.name} ${inspect(this.description)}`;
  }

  protected body(name: string): string | undefined {
    return this.fields.find(({ lowerName }) => lowerName === name)?.decoded;
  }

  /** The words that are known, then the number of fields. */
  protected describe(...parts: (string | false | undefined)[]): string {
    const { length } = this.fields;
    return [...parts.filter(Boolean), `${length} ${length === 1 ? 'field' : 'fields'}`].join(', ');
  }
}

export type GroupFields = Parameters<typeof Head.build>[0];

/** The first thing that looks like a version number. */
export function versionIn(text: string | undefined): string | undefined {
  return /(?<![\w.])v?(\d+\.\d[\w.-]*)/.exec(text ?? '')?.[1];
}
