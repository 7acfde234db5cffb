import { report } from '../../common/host';
import { MAC } from '../../common/keys';
import { scrollToTop } from '../../common/scrolling';
import { ask } from '../host-requests';

/** Has VS Code open the links below `root`. */
export function followLinks(root: HTMLElement): void {
  const follow = (event: MouseEvent): void => {
    const url = (event.target as Element).closest('[data-link]')?.getAttribute('data-link');
    if (typeof url !== 'string') return;
    event.preventDefault();
    event.stopPropagation();
    if (event.button === 2 || (MAC && event.ctrlKey) || url === '') return;
    if (!url.startsWith('#')) {
      ask('mail/link', { url }).catch(report);
      return;
    }
    const name = CSS.escape(url.slice(1));
    const anchor = root.querySelector(`[id="${name}"], a[name="${name}"]`);
    if (anchor) scrollToTop(anchor);
  };
  root.addEventListener('click', follow);
  root.addEventListener('auxclick', follow);
}
