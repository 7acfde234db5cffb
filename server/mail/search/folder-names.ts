/** What mail programs call the folders that stand for Gmail's own labels. */
import { foldCase } from '../../core/values/text';
import { spellingsOf, type SystemLabel } from '../summary/gmail-labels';

/** Beside the names that Gmail has for them, in all its languages. */
const OTHER_NAMES: Partial<Record<SystemLabel, string>> = {
  sent:
    'Sent Mail|Sent-Mail|Sent Items|Sent-Items|Sent Messages|Sent-Messages|Gesendete Elemente|Gesendete Objekte|' +
    'Éléments envoyés|Envoyés|Elementos enviados|Itens Enviados|Verzonden items',
  archived: 'Archive|Archives|Archiv',
  trash:
    'Deleted Items|Deleted Messages|Gelöschte Elemente|Gelöschte Objekte|Gelöscht|Éléments supprimés|' +
    'Elementos eliminados|Posta eliminata|Itens Excluídos|Verwijderde items',
  spam:
    'Junk|Junk Email|Junk E-mail|Junk-E-Mail|Spamverdacht|Courrier indésirable|Indésirables|Correo no deseado|' +
    'Posta indesiderata|Lixo Eletrônico|Ongewenste e-mail',
};

const PLACES: SystemLabel[] = ['inbox', 'sent', 'draft', 'archived', 'trash', 'spam'];

function namesOf(place: SystemLabel): Set<string> {
  const others = OTHER_NAMES[place]?.split('|') ?? [];
  return new Set([...spellingsOf(place), ...others].map(foldCase));
}

const NAMES = new Map(PLACES.map((place) => [place, namesOf(place)]));

/** Programs that copy a server's folders to the disk write a dot for the slash after these. */
const SERVER_PREFIX = /^(?:inbox|\[gmail\]|\[google mail\])\./;

/** Whether the folder at `path` has this meaning, or lies below one that has. */
export function isFolderOf(meaning: SystemLabel, path: string): boolean {
  const names = NAMES.get(meaning);
  const levels = foldCase(path).split('/');
  return levels.some((level) => names?.has(level.replace(SERVER_PREFIX, '')));
}
