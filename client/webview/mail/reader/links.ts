import { report } from '../../common/host';
import { ask } from '../asking';

/** Has VS Code open the links below `root`. */
export function followLinks(root: HTMLElement): void {
  const follow = (event: MouseEvent): void => {
    const url = (event.target as Element).closest('[data-link]')?.getAttribute('data-link');
    if (typeof url !== 'string') return;
    event.preventDefault();
    event.stopPropagation();
    if (event.button === 2 || url === '') return;
    if (!url.startsWith('#')) return void ask('mail/link', { url }).catch(report);
    const name = CSS.escape(url.slice(1));
    root.querySelector(`[id="${name}"], a[name="${name}"]`)?.scrollIntoView();
  };
  root.addEventListener('click', follow);
  root.addEventListener('auxclick', follow);
}
