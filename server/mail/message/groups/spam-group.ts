import { TieError } from '../../../base/errors';
import type { Field } from '../head/field';
import { Head } from '../head/head';
import { FieldGroup, type GroupFields, versionIn } from './field-group';

type Body = (name: RegExp) => string | undefined;

interface Filter {
  type: string;
  fields: RegExp;
  spam(body: Body): boolean | undefined;
  score?(body: Body): string | undefined;
  version?(body: Body): string | undefined;
}

const says = (text: string | undefined, yes: RegExp): boolean | undefined =>
  text === undefined ? undefined : yes.test(text);

const FILTERS: Filter[] = [
  {
    type: 'SpamAssassin',
    fields: /^x-spam-(?!checked-in-group$)/,
    spam: (body) => says(body(/^x-spam-flag$/) ?? body(/^x-spam-status$/), /^yes/i),
    score: (body) =>
      /(?:score|hits)=(\S+)/.exec(body(/^x-spam-status$/) ?? '')?.[1] ?? body(/^x-spam-score$/),
    version: (body) => versionIn(body(/^x-spam-checker-version$/)),
  },
  {
    type: 'MailScanner',
    fields: /^x-(.+-)?mailscanner(-|$)/,
    spam: (body) => says(body(/-spamcheck$/), /^spam/i) ?? says(body(/mailscanner$/), /infected/i),
    score: (body) => /score=(\S+)/.exec(body(/-spamcheck$/) ?? '')?.[1],
  },
  { type: 'Habeas-SWE', fields: /^x-habeas-swe-/, spam: () => undefined },
  {
    type: 'Rspamd',
    fields: /^x-(rspamd-|spamd-|spam$)/,
    spam: (body) =>
      says(body(/^x-spam$/), /^(yes|true)/i) ??
      says(body(/^x-rspamd-action$/), /^(reject|add.header|rewrite.subject)/i) ??
      says(body(/^x-spamd-result$/), /^\w+: true/i),
    score: (body) => body(/^x-rspamd-score$/) ?? /\[(\S+)/.exec(body(/^x-spamd-result$/) ?? '')?.[1],
  },
];

/** What one spam filter added to a head. */
export class SpamGroup extends FieldGroup {
  readonly kind = 'spam';

  private constructor(
    head: Head,
    fields: Field[],
    private readonly filter: Filter,
  ) {
    super(head, fields);
  }

  static find(head: Head): SpamGroup[] {
    return FILTERS.map((filter) => new SpamGroup(head, head.all(filter.fields), filter)).filter(
      ({ members }) => members.length > 0,
    );
  }

  static build(fields: GroupFields): SpamGroup {
    const head = Head.build(fields);
    const [found] = SpamGroup.find(head);
    if (found) return found.copyFor(head, head.fields);
    throw new TieError(`These are not the fields of a known spam filter: ${head.names().join(', ')}.`);
  }

  get type(): string {
    return this.filter.type;
  }

  override get version(): string | undefined {
    return this.filter.version?.(this.reader);
  }

  /** The verdict; undefined where the filter gives none. */
  get spam(): boolean | undefined {
    return this.filter.spam(this.reader);
  }

  get score(): number | undefined {
    const score = parseFloat(this.filter.score?.(this.reader) ?? '');
    return Number.isNaN(score) ? undefined : score;
  }

  get description(): string {
    const { type, version, spam, score } = this;
    const given = spam ? 'spam' : 'not spam';
    const verdict = spam === undefined ? 'no verdict' : given;
    return this.describe(
      `${type}${version ? ` ${version}` : ''}: ${verdict}`,
      score !== undefined && `score ${score}`,
    );
  }

  protected copyFor(head: Head, fields: Field[]): this {
    return new SpamGroup(head, fields, this.filter) as this;
  }

  private readonly reader: Body = (name) =>
    this.fields.find(({ lowerName }) => name.test(lowerName))?.decoded;
}
