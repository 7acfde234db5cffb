import { element } from '../common/dom';

const [LEAST, MOST, STEP] = [0.15, 0.85, 0.03];
const KEYS: Record<string, number> = { ArrowLeft: -STEP, ArrowUp: -STEP, ArrowRight: STEP, ArrowDown: STEP };

/** The line between the list and the message, for the mouse or the arrow keys. It sets `--share` on `whole`. */
export function sash(whole: HTMLElement, first: number, moved: (share: number) => void): HTMLElement {
  const node = element('div', {
    class: 'sash',
    role: 'separator',
    tabindex: 0,
    'aria-label': 'Size of the list',
  });
  let share = first;
  const set = (wanted: number): void => {
    share = Math.max(LEAST, Math.min(MOST, wanted));
    whole.style.setProperty('--share', String(share));
    node.ariaValueNow = (share * 100).toFixed(0);
  };
  node.addEventListener('pointerdown', (event) => {
    event.preventDefault();
    node.setPointerCapture(event.pointerId);
  });
  node.addEventListener('pointermove', ({ pointerId, clientX, clientY }) => {
    if (!node.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = whole.getBoundingClientRect();
    set(node.offsetWidth > node.offsetHeight ? (clientY - top) / height : (clientX - left) / width);
  });
  node.addEventListener('lostpointercapture', () => moved(share));
  node.addEventListener('keydown', ({ key }) => {
    if (!KEYS[key]) return;
    set(share + KEYS[key]);
    moved(share);
  });
  set(first);
  return node;
}
