import { copyText } from '../../../core/table';
import { decodeRaw } from '../head/charsets';
import { decodeWords } from '../head/words';
import type { TellingFields } from './quick-fields';

/** Takeout writes Gmail's own labels in the account's language. The first spelling is the one that we write. */
interface Language {
  unread: string[];
  opened: string[];
  starred: string[];
  draft: string[];
  /** Other labels that tell the language. */
  others: string[];
}

const LANGUAGES = [
  'Unread;Opened;Starred;Drafts|Draft;Inbox|Sent|Archived',
  'Ungelesen;Geöffnet;Markiert;Entwürfe;Posteingang|Gesendet|Archiviert',
  'Non lus|Non lu;Ouvert|Ouverts;Favoris|Messages suivis;Brouillons;Boîte de réception|Envoyé|Messages envoyés|Archivés',
  'No leídos|No leído;Abierto|Abiertos;Destacados|Destacado;Borradores;Recibidos',
  'Da leggere|Non letti;Aperti|Aperto;Speciali;Bozze;Posta in arrivo|Inviati|Archiviati',
  'Não lida|Não lidas|Não lido;Aberto|Abertos;Com estrela;Rascunhos;Caixa de entrada',
  'Ongelezen;Geopend;Met ster;Concepten;Postvak IN|Verzonden|Gearchiveerd',
  'Nieprzeczytane;Otwarte;Oznaczone gwiazdką;Wersje robocze;Odebrane|Wysłane',
  'Непрочитанные;Открытые;Помеченные;Черновики;Входящие|Отправленные',
  '未読;開封済み;スター付き;下書き;受信トレイ|送信済み',
  '未读;已打开;已加星标;草稿;收件箱|已发送',
].map((line): Language => {
  const [unread, opened, starred, draft, others] = line.split(';').map((names) => names.split('|'));
  return { unread, opened, starred, draft, others };
});

const MEANINGS = new Map(
  LANGUAGES.flatMap((language) =>
    (['unread', 'opened', 'starred', 'draft', 'others'] as const).flatMap((meaning) =>
      language[meaning].map((name) => [name, { meaning, language }] as const),
    ),
  ),
);

export function meaningOf(label: string): keyof Language | undefined {
  return MEANINGS.get(label)?.meaning;
}

/** Without the labels that say no more than a message's flags do. */
export function withoutFlags(labels: readonly string[]): string[] {
  return labels.filter((label) => !/unread|opened|starred/.test(meaningOf(label) ?? ''));
}

/** Gmail's labels with a message marked or unmarked, in the language that they are in. */
export function relabel(labels: readonly string[], read?: boolean, starred?: boolean): string[] {
  const languages = labels.flatMap((label) => MEANINGS.get(label)?.language ?? []);
  const language = languages.find((one) => one !== LANGUAGES[0]) ?? LANGUAGES[0];
  let result = [...labels];
  const put = (wanted?: keyof Language, unwanted?: keyof Language): void => {
    const at = result.findIndex((label) => unwanted && meaningOf(label) === unwanted);
    result = result.filter((label) => !unwanted || meaningOf(label) !== unwanted);
    if (wanted && !result.some((label) => meaningOf(label) === wanted))
      result.splice(at < 0 ? result.length : at, 0, language[wanted][0]);
  };
  if (read !== undefined) put(read ? 'opened' : 'unread', read ? 'unread' : 'opened');
  if (starred !== undefined) put(starred ? 'starred' : undefined, starred ? undefined : 'starred');
  return result;
}

/** Decodes, and only then splits: the commas may be encoded, and a label with one in it is quoted. */
export function gmailLabels(body: string): string[] {
  return Array.from(decodeWords(body).matchAll(/\s*"((?:[^"]|"")*)"|[^,]+/g), ([plain, quoted]) =>
    ((quoted as string | undefined)?.replace(/""/g, '"') ?? plain).trim(),
  ).filter(Boolean);
}

export function joinLabels(labels: readonly string[]): string {
  return labels.map((label) => (/[",]/.test(label) ? `"${label.replace(/"/g, '""')}"` : label)).join(',');
}

/** What Thunderbird's five built-in tags are called on the screen. */
const TAGS = new Map(
  ['Important', 'Work', 'Personal', 'To Do', 'Later'].map((name, at) => [`$label${at + 1}`, name]),
);

const NONE: readonly string[] = [];

/** A Takeout repeats a few hundred lists of labels, and each is parsed once. */
const MAX_KNOWN = 4096;
const known = new Map<string, readonly string[]>();

function knownLabels(body: string): readonly string[] {
  let labels = known.get(body);
  if (!labels) {
    if (known.size === MAX_KNOWN) known.clear();
    const own = copyText(body);
    known.set(own, (labels = gmailLabels(decodeRaw(own))));
  }
  return labels;
}

export function labelsOf(fields: TellingFields): readonly string[] {
  const gmail = fields['x-gmail-labels'];
  if (gmail !== undefined) return knownLabels(gmail);
  const keys = fields['x-mozilla-keys'] || fields['x-keywords'];
  return keys ? (decodeRaw(keys).match(/[^\s,]+/g) ?? []).map((key) => TAGS.get(key) ?? key) : NONE;
}
