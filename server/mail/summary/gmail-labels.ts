/** Takeout writes Gmail's own labels in the account's language. */

export const SYSTEM_LABELS = [
  'unread',
  'opened',
  'starred',
  'draft',
  'inbox',
  'sent',
  'archived',
  'trash',
  'spam',
  'important',
] as const;
export type SystemLabel = (typeof SYSTEM_LABELS)[number];

/** The spellings of each meaning. The first is the one that we write. */
type Language = Record<SystemLabel, string[]>;

/** In the order of `SYSTEM_LABELS`. */
const LANGUAGES = [
  'Unread;Opened;Starred;Drafts|Draft;Inbox;Sent;Archived;Trash|Bin;Spam;Important',
  'Ungelesen;Geöffnet;Markiert;Entwürfe;Posteingang;Gesendet;Archiviert;Papierkorb;Spam;Wichtig',
  'Non lus|Non lu;Ouvert|Ouverts;Favoris|Messages suivis;Brouillons;Boîte de réception;Envoyé|Messages envoyés;Archivés;Corbeille;Spam;Important',
  'No leídos|No leído;Abierto|Abiertos;Destacados|Destacado;Borradores;Recibidos;Enviados|Enviado;Archivados|Archivado;Papelera;Spam;Importante|Importantes',
  'Da leggere|Non letti;Aperti|Aperto;Speciali;Bozze;Posta in arrivo;Inviati|Posta inviata;Archiviati;Cestino;Spam;Importanti|Importante',
  'Não lida|Não lidas|Não lido;Aberto|Abertos;Com estrela;Rascunhos;Caixa de entrada;Enviados|Enviado;Arquivados|Arquivado;Lixeira|Lixo;Spam;Importante',
  'Ongelezen;Geopend;Met ster;Concepten;Postvak IN;Verzonden;Gearchiveerd;Prullenbak;Spam;Belangrijk',
  'Nieprzeczytane;Otwarte;Oznaczone gwiazdką;Wersje robocze;Odebrane;Wysłane;Zarchiwizowane;Kosz;Spam;Ważne',
  'Непрочитанные;Открытые;Помеченные;Черновики;Входящие;Отправленные;Архивированные;Корзина;Спам;Важные',
  '未読;開封済み;スター付き;下書き;受信トレイ;送信済み;アーカイブ済み;ゴミ箱;迷惑メール;重要',
  '未读;已打开;已加星标;草稿;收件箱;已发送;已归档;已删除邮件;垃圾邮件;重要',
].map((line) => {
  const names = line.split(';');
  return Object.fromEntries(SYSTEM_LABELS.map((meaning, at) => [meaning, names[at].split('|')])) as Language;
});
const [ENGLISH] = LANGUAGES;

/** Nearly every message has one of these, and few people give a label of their own such a name. */
const SYSTEM_LABEL_HINTS: (SystemLabel | undefined)[] = ['unread', 'opened', 'inbox', 'sent', 'archived'];

/** In all the languages. */
export function spellingsOf(meaning: SystemLabel): string[] {
  return LANGUAGES.flatMap((language) => language[meaning]);
}

function meaningIn(language: Language, label: string): SystemLabel | undefined {
  return SYSTEM_LABELS.find((meaning) => language[meaning].includes(label));
}

function evidenceFor(language: Language, labels: readonly string[]): number {
  const meanings = labels.flatMap((label) => meaningIn(language, label) ?? []);
  return meanings.length + meanings.filter((meaning) => SYSTEM_LABEL_HINTS.includes(meaning)).length;
}

/** The language that most of the labels are in. Where several fit as well, it is the first. */
function languageOf(labels: readonly string[]): Language {
  const evidence = LANGUAGES.map((language) => evidenceFor(language, labels));
  return LANGUAGES[evidence.indexOf(Math.max(...evidence))];
}

/** Gmail keeps the English names for itself in every account. A name in a third language is the owner's own. */
function meaningFor(language: Language, label: string): SystemLabel | undefined {
  return meaningIn(language, label) ?? meaningIn(ENGLISH, label);
}

/** Messages share their lists of labels, so each list is looked at once. */
const known = new WeakMap<readonly string[], (SystemLabel | undefined)[]>();

/** What each of a message's labels means to Gmail. */
export function meaningsOf(labels: readonly string[]): readonly (SystemLabel | undefined)[] {
  let meanings = known.get(labels);
  if (!meanings) {
    const language = languageOf(labels);
    meanings = labels.map((label) => meaningFor(language, label));
    known.set(labels, meanings);
  }
  return meanings;
}

/** Without the labels that say no more than a message's flags do. */
export function withoutFlags(labels: readonly string[]): string[] {
  const meanings = meaningsOf(labels);
  return labels.filter((_, at) => !/unread|opened|starred/.test(meanings[at] ?? ''));
}

/** Gmail's labels with a message marked or unmarked, in the language that they are in. */
export function relabel(labels: readonly string[], read?: boolean, starred?: boolean): string[] {
  const language = languageOf(labels);
  let result = [...labels];
  const put = (wanted?: SystemLabel, unwanted?: SystemLabel): void => {
    const goes = (label: string): boolean =>
      unwanted !== undefined && meaningFor(language, label) === unwanted;
    const at = result.findIndex(goes);
    result = result.filter((label) => !goes(label));
    if (wanted && !result.some((label) => meaningFor(language, label) === wanted))
      result.splice(at < 0 ? result.length : at, 0, language[wanted][0]);
  };
  if (read !== undefined) put(read ? 'opened' : 'unread', read ? 'unread' : 'opened');
  if (starred !== undefined) put(starred ? 'starred' : undefined, starred ? undefined : 'starred');
  return result;
}
