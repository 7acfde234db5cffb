import type { Term } from '../../core/expression/tree';
import { fitsWildcard } from '../../core/query/comparisons';
import { holds } from '../../core/query/compile';
import { foldCase } from '../../core/values/text';
import { meaningsOf, type SystemLabel } from '../summary/gmail-labels';
import type { MailRow } from '../table/row';
import { isFolderOf } from './folder-names';

type Test = (row: MailRow) => boolean;

/** What `in:` and `label:` call Gmail's own labels, whatever the account's language. */
const SYSTEM_LABELS = new Map<string, SystemLabel>([
  ['inbox', 'inbox'],
  ['sent', 'sent'],
  ['draft', 'draft'],
  ['drafts', 'draft'],
  ['archive', 'archived'],
  ['archived', 'archived'],
  ['trash', 'trash'],
  ['bin', 'trash'],
  ['spam', 'spam'],
  ['important', 'important'],
  ['starred', 'starred'],
  ['unread', 'unread'],
]);

/** Takeout writes a tab of the inbox as a label such as "Category Promotions". */
const CATEGORY =
  /^(?:category|kategorie|catégorie|categoría|categoria|categorie|kategoria)[\s:"„“«_]+(.+?)[\s"“”»]*$/;
const CATEGORY_NAMES = [
  ['primary', 'personal', 'persönlich', 'allgemein', 'personnel', 'principale'],
  ['promotions', 'werbung', 'promociones', 'promozioni', 'promoções', 'reclame'],
  ['social', 'soziale netzwerke', 'réseaux sociaux', 'sociaal'],
  [
    'updates',
    'benachrichtigungen',
    'mises à jour',
    'notifications',
    'notificaciones',
    'aggiornamenti',
    'atualizações',
  ],
  ['forums', 'foren', 'foros', 'forum', 'fóruns'],
  ['purchases', 'käufe', 'achats', 'compras', 'acquisti'],
  ['reservations', 'travel', 'reisen', 'voyages', 'viajes'],
];

export function hasSystemLabel(wanted: SystemLabel): Test {
  return ({ summary }) => meaningsOf(summary.labels).includes(wanted);
}

/** Whether the message has that label of Gmail's, or lies in a folder that stands for it. */
export function liesIn(place: SystemLabel): Test {
  const hasLabel = hasSystemLabel(place);
  return (row) => hasLabel(row) || (row.folder !== undefined && isFolderOf(place, row.folder));
}

const DISCARDED = [liesIn('trash'), liesIn('spam')];

/** Whether the message lies in the trash or among the spam. */
export function isDiscarded(row: MailRow): boolean {
  return DISCARDED.some((test) => test(row));
}

function categoryOf(label: string): string | undefined {
  return CATEGORY.exec(foldCase(label))?.[1];
}

export function inCategory({ value }: Term): Test {
  const name = foldCase(value);
  const names = CATEGORY_NAMES.find((group) => group.includes(name)) ?? [name];
  return ({ summary }) => summary.labels.some((label) => names.includes(categoryOf(label) ?? ''));
}

export function hasOwnLabels({ summary: { labels } }: MailRow): boolean {
  const meanings = meaningsOf(labels);
  return labels.some((label, at) => meanings[at] === undefined && categoryOf(label) === undefined);
}

/** Whether a path is the one that a term names, or lies below it. `=` takes the whole path, and `:` any of its parts. */
function pathTest(term: Term): (path: string) => boolean {
  const { value, operator, regex, wildcard } = term;
  if (regex) return holds(term);
  if (wildcard) return fitsWildcard(value, true);
  const exact = operator !== ':';
  // Gmail writes a hyphen for a blank.
  const plain = (path: string): string => foldCase(`/${exact ? path : path.replace(/ /g, '-')}/`);
  const wanted = plain(value);
  // It writes one for the slash of a nested label too.
  const hyphenated = (path: string): boolean => plain(path.replaceAll('/', '-')) === wanted;
  return (path) =>
    exact ? plain(path).startsWith(wanted) : plain(path).includes(wanted) || hyphenated(path);
}

function meaningOf({ value, operator, regex }: Term): SystemLabel | undefined {
  return operator !== ':' || regex ? undefined : SYSTEM_LABELS.get(value.toLowerCase());
}

export function labelled(term: Term): Test {
  const isNegated = term.operator === '!=';
  if (term.value === '') return ({ summary }) => (summary.labels.length === 0) !== isNegated;
  const fits = pathTest(term);
  const meaning = meaningOf(term);
  const hasMeaning = meaning ? hasSystemLabel(meaning) : () => false;
  return (row) => (row.summary.labels.some(fits) || hasMeaning(row)) !== isNegated;
}

/** `in:` takes a folder as well as a label. */
export function inFolderOrLabel(term: Term): Test {
  const isNegated = term.operator === '!=';
  const hasLabel = labelled(isNegated ? { ...term, operator: '=' } : term);
  const fits = pathTest(term);
  const meaning = meaningOf(term);
  const known = new Map<string, boolean>();
  const isInFolder = ({ folder }: MailRow): boolean => {
    if (folder === undefined) return false;
    const isIn =
      known.get(folder) ?? (fits(folder) || (meaning !== undefined && isFolderOf(meaning, folder)));
    known.set(folder, isIn);
    return isIn;
  };
  return (row) => (isInFolder(row) || hasLabel(row)) !== isNegated;
}
