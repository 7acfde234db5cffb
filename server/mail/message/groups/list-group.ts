import type { Field } from '../head/field';
import { Head } from '../head/head';
import { FieldGroup, type GroupFields, versionIn } from './field-group';

const LIST_FIELDS =
  /^(list-|x-mailman-|x-ml-?|x-list|x-egroups-|x-yahoo-|x-ecartis-|x-majordomo-|x-google-group|x-spam-checked-in-group$|(x-)?mailing-list$|(x-beenthere|x-loop|precedence|errors-to|x-mail-count|x-sequence|x-no-archive|x-original-sender|x-apparently-to|approved-by)$)/;
/** Autoresponders and filters write these too, so alone they make no list. */
const WEAK_FIELDS =
  /^(x-loop|precedence|errors-to|x-sequence|x-no-archive|x-original-sender|x-apparently-to|x-yahoo-.*)$/;

/** The first that fits decides: a type, the fields that tell of it, and what they must hold. */
const SIGNS: [type: string, field: RegExp, holds?: RegExp][] = [
  ['CommuniGatePro', /^x-listserver$/, /communigate pro/i],
  ['CommuniGate', /^x-listserver$/],
  ['Mailman', /^x-mailman-version$/],
  ['Majordomo', /^x-majordomo-version$/],
  ['Ecartis', /^x-ecartis-version$/],
  ['Listar', /^x-listar-version$/],
  ['Listbox', /^list-(software|id)$/, /listbox/i],
  ['Listserv', /^received$/, /\(LISTSERV\b/],
  ['Smartlist', /^x-mailing-list$/, /archive\/latest/],
  ['YahooGroups', /^mailing-list$/, /yahoo/i],
  ['Ezmlm', /^mailing-list$/, /ezmlm/i],
  ['FML', /^x-mlserver$/],
  ['Sympa', /^list-(un)?subscribe$/, /sympa/i],
  ['Majordomo', /^received$/, /majordom/i],
  ['GoogleGroups', /^x-google-group-id$/],
  ['GoogleGroups', /^(mailing-list|list-id|list-post)$/, /googlegroups\.com/i],
];

/** No head that lacks all these words has a list group. */
export const LIST_HINT =
  /list-|-list|listserv|majordom|x-ml|x-mail(?:man|-count)|x-beenthere|group|ecartis|approved-by/i;

function signOf(head: Head): { type: string; field: Field } | undefined {
  const { fields } = head;
  for (const [type, name, holds] of SIGNS) {
    const field = fields.find((one) => name.test(one.lowerName) && (holds?.test(one.body) ?? true));
    if (field) return { type, field };
  }
  return undefined;
}

const ADDRESS = /[\w.+=-]{1,100}@[\w.-]+/;

/** What mailing-list software added to a head. A head has one at most. */
export class ListGroup extends FieldGroup {
  readonly kind = 'list';

  static find(head: Head): ListGroup | undefined {
    const fields = head.all(LIST_FIELDS);
    if (fields.every(({ lowerName }) => WEAK_FIELDS.test(lowerName)) && !signOf(head)) return undefined;
    const lists = head.all('delivered-to').filter(({ body }) => /^mailing list /i.test(body));
    return new ListGroup(head, [...fields, ...lists]);
  }

  static build(fields: GroupFields): ListGroup {
    const head = Head.build(fields);
    return new ListGroup(head, head.fields);
  }

  get type(): string | undefined {
    return signOf(this.head)?.type;
  }

  override get software(): string | undefined {
    return this.type ?? this.body('list-software');
  }

  override get version(): string | undefined {
    const sign = signOf(this.head)?.field;
    if (sign?.lowerName === 'received') return versionIn(/release (\S+)/.exec(sign.body)?.[1]);
    const telling = sign && /version|server|software/.test(sign.lowerName);
    return versionIn(telling ? sign.body : this.body('list-software'));
  }

  /** Where mail to the list goes. */
  get address(): string | undefined {
    const { head, type } = this;
    const first = (name: string, pattern = ADDRESS): string | undefined =>
      pattern.exec(head.get(name, 0)?.body ?? '')?.[0];
    const direct =
      first('list-post') ??
      first('x-beenthere') ??
      first('x-mailing-list') ??
      first('mailing-list')?.replace(/-help@/, '@') ??
      first('list-id');
    if (direct || !type) return direct;
    const sender = first('sender')?.replace(/^owner-|-(owner|admin|bounces?|request)(?=@)/, '');
    return sender ?? first('reply-to') ?? first('to');
  }

  /** What List-Id says between its brackets, or else the address. */
  get id(): string | undefined {
    const id = this.body('list-id');
    return /<([^<>]+)>/.exec(id ?? '')?.[1] ?? id ?? this.address;
  }

  get name(): string | undefined {
    const title = this.body('list-id')?.split('<', 1)[0].trim().replace(/^"|"$/g, '');
    return title || (this.body('x-ml-name') ?? this.body('x-list') ?? this.address?.split('@')[0] ?? this.id);
  }

  get description(): string {
    const { name, address, software, version } = this;
    const list = ['Mailing list', name, address && `<${address}>`].filter(Boolean).join(' ');
    return this.describe(list, software && `run by ${software}${version ? ` ${version}` : ''}`);
  }

  /** It takes the place of the list group that `head` had. */
  override attach(head: Head): this {
    if (head === this.head) return this;
    ListGroup.find(head)?.delete();
    return super.attach(head);
  }

  protected copyFor(head: Head, fields: Field[]): this {
    return new ListGroup(head, fields) as this;
  }
}
