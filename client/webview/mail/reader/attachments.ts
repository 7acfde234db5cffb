import type { MailAttachment } from '../../../../shared/mail-requests';
import { byteSize } from '../../../../shared/units';
import { button, element, icon, iconButton } from '../../common/dom';
import { report } from '../../common/host';
import { ask } from '../host-requests';
import { change, pickedOf, type ShownMessage } from './shown';

const ICONS: [RegExp, string][] = [
  [/^message\//, 'mail'],
  [/pdf/, 'file-pdf'],
  [/^(image|audio|video)\//, 'file-media'],
  [/zip|compressed|x-tar/, 'file-zip'],
  [/csv|tab-separated|spreadsheet|excel/, 'table'],
  [/calendar/, 'calendar'],
];

function chip(
  shown: ShownMessage,
  { name, type, size, message }: MailAttachment,
  index: number,
): HTMLElement {
  const preview = shown.details.previews[index];
  const asking = (action: 'open' | 'save') => () => {
    ask('mail/attachment', { at: shown.at, index, name, action }).catch(report);
  };
  return element(
    'li',
    { class: 'chip' },
    button(
      { title: `Open ${name} (${type})`, 'aria-label': `Open ${name} ${byteSize(size)}, ${type}` },
      message ? () => shown.enter(index) : asking('open'),
      preview
        ? element('img', { src: preview, alt: '' })
        : icon(ICONS.find(([pattern]) => pattern.test(type))?.[1] ?? 'file'),
      // A name can turn its own end round, so that an .exe reads as a .pdf.
      element('span', { class: 'name' }, name.replace(/\p{Bidi_Control}/gu, '')),
      ' ',
      element('span', { class: 'about' }, `${byteSize(size)}, ${type}`),
    ),
    iconButton('desktop-download', `Save ${name}`, asking('save')),
    shown.editable &&
      shown.details.removable.includes(index) &&
      iconButton('trash', `Strip ${name}`, () => change(shown, 'Strip Attachment', { kind: 'strip', index })),
  );
}

/** The images that the HTML shows are listed only `withInline`. */
export function attachmentList(shown: ShownMessage, withInline: boolean): HTMLElement | false {
  const { attachments } = shown.details;
  const chips = attachments.flatMap((one, index) =>
    withInline || !one.inline ? chip(shown, one, index) : [],
  );
  const saveAll = (): void => {
    ask('mail/act', { action: 'saveAttachments', picked: pickedOf(shown) }).catch(report);
  };
  if (attachments.filter(({ inline }) => !inline).length > 1 && !shown.at.inside?.length)
    chips.push(element('li', {}, button({ class: 'link' }, saveAll, 'Save All…')));
  if (chips.length === 0) return false;
  const list = element('ul', { class: 'attachments', 'aria-label': 'Attachments' });
  for (const one of chips) list.append(one);
  return list;
}
