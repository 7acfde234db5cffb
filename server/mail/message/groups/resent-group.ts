import { TieError } from '../../../base/errors';
import { Field, type FieldValue } from '../head/field';
import { Head } from '../head/head';
import { stripComments } from '../head/tokens';
import { FieldGroup, type GroupFields, versionIn } from './field-group';

const ABOVE = /^(return-path|delivered-to)$/;
const SERVERS = /\b(Postfix|Exim|qmail|Microsoft SMTP Server|OpenSMTPD|Dovecot|Haraka|Sendmail)\b ?([\d.]*)/i;

/** The fields that say who sent a message on. RFC 5322 gives each a twin that starts with `Resent-`. */
const HAS_TWIN = /^(date|from|sender|to|cc|bcc|reply-to|message-id)$/;

/** The field as it may stand in a resent group, where it cannot be taken for the author's. */
function asResent(field: Field): Field {
  const { lowerName } = field;
  if (ABOVE.test(lowerName) || lowerName === 'received' || lowerName.startsWith('resent-')) return field;
  if (HAS_TWIN.test(lowerName)) return new Field(`Resent-${field.wellFormedName}`, field);
  throw new TieError(
    `A resent group holds Received, Return-Path, Delivered-To and Resent- fields, not ${field.name}.`,
  );
}

/** One hop of a message's way: a Received field, and the fields that belong to it. */
export class ResentGroup extends FieldGroup {
  readonly kind = 'resent';
  /** Seconds since the hop before it. Clocks that are wrong can make it negative. */
  delay?: number;

  /** The newest first, as in the head. */
  static find(head: Head): ResentGroup[] {
    const groups: ResentGroup[] = [];
    let above: Field[] = [];
    for (const field of head.fields) {
      const { lowerName } = field;
      if (ABOVE.test(lowerName)) above.push(field);
      else if (lowerName === 'received') {
        groups.push(new ResentGroup(head, [...above, field]));
        above = [];
      } else if (lowerName.startsWith('resent-')) (groups.at(-1)?.members ?? above).push(field);
    }
    const dates = [...groups.map(({ date }) => date), head.get('date', 0)?.date];
    groups.forEach((group, at) => {
      const [now, before] = [dates[at], dates[at + 1]];
      if (now && before) group.delay = (now.getTime() - before.getTime()) / 1000;
    });
    return groups;
  }

  /** Its fields are put in the order that a head needs. */
  static build(fields: GroupFields): ResentGroup {
    const rank = ({ lowerName }: Field): number => {
      if (ABOVE.test(lowerName)) return 0;
      return lowerName === 'received' ? 1 : 2;
    };
    const head = Head.build(
      Head.build(fields)
        .fields.map(asResent)
        .sort((a, b) => rank(a) - rank(b)),
    );
    return new ResentGroup(head, head.fields);
  }

  get type(): string {
    return 'Resent';
  }

  get received(): Field | undefined {
    return this.members.find(({ lowerName }) => lowerName === 'received');
  }

  override get software(): string | undefined {
    return SERVERS.exec(this.received?.body ?? '')?.[1];
  }

  override get version(): string | undefined {
    return versionIn(SERVERS.exec(this.received?.body ?? '')?.[2]);
  }

  /** The host that handed the message over. */
  get from(): string | undefined {
    return this.clause('from');
  }

  /** The host that took it. */
  get by(): string | undefined {
    return this.clause('by');
  }

  get protocol(): string | undefined {
    return this.clause('with');
  }

  get date(): Date | undefined {
    return this.received?.date;
  }

  get description(): string {
    const { from, by, protocol } = this;
    const words = ['Received', from && `from ${from}`, by && `by ${by}`, protocol && `with ${protocol}`];
    return words.filter(Boolean).join(' ');
  }

  override add(field: string | Field, value?: FieldValue): Field {
    return super.add(asResent(field instanceof Field ? field : new Field(field, value)));
  }

  /** It becomes the newest hop of `head`. */
  override attach(head: Head): this {
    return this.copyFor(head, head.replace([], this.fields, 0));
  }

  protected copyFor(head: Head, fields: Field[]): this {
    return new ResentGroup(head, fields) as this;
  }

  private clause(word: string): string | undefined {
    return new RegExp(`(?:^| )${word} ([^\\s;]+)`, 'i').exec(stripComments(this.received?.body ?? ''))?.[1];
  }
}
