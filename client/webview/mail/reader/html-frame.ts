import { button, element, icon } from '../../common/dom';
import { report } from '../../common/host';
import { followLinks } from './links';
import { takeTextKey } from './message-keys';
import type { Sanitized } from './sanitize';

const THEME = [
  'editor-foreground',
  'editor-background',
  'textLink-foreground',
  'font-family',
  'editor-findMatchHighlightBackground',
  'editor-findMatchBackground',
];
/** Content that is as high as its frame and a little more would grow for ever. */
const MAX_FITS = 50;

/** Inside `:where`, any rule of the mail's own wins. */
function baseStyle(coloured: boolean): string {
  const theme = getComputedStyle(document.documentElement);
  const [text, paper, link, font, found, current] = THEME.map((name) =>
    theme.getPropertyValue(`--vscode-${name}`),
  );
  const colours = coloured ? 'color: black; background: white' : `color: ${text}; background: ${paper}`;
  return `:where(html) { ${colours}; font: 14px/1.45 ${font}; scrollbar-color: #8886 transparent }
    :where(body) { margin: 12px 16px; overflow-wrap: break-word }
    :where(img) { max-width: 100% }
    :where(img[src^='data:']) { height: auto }
    :where(pre) { white-space: pre-wrap }
    :where(blockquote[type='cite']) { margin: 0; padding-left: 1ex; border-left: 2px solid #8888 }
    .quoted > summary { color: ${coloured ? '#006ab1' : link}; font: 12px ${font}; cursor: pointer }
    ::highlight(found) { background: ${found} }
    ::highlight(current) { background: ${current} }
    ${coloured ? '' : `:where(a[href]) { color: ${link} }`}`;
}

/** A frame hears no key unless it has the focus, and then the page and VS Code would hear none. */
function passKeys(inner: Document, frame: HTMLElement): void {
  inner.addEventListener('keydown', (event) => {
    if (takeTextKey(event, inner.body)) return;
    const taken = !frame.dispatchEvent(new KeyboardEvent('keydown', event));
    if (taken || event.key === 'F1') event.preventDefault();
  });
}

/** Keeps a frame as high as its content, so that only the page scrolls. */
function fitToContent(frame: HTMLElement, inner: Document): void {
  let fits = 0;
  const fit = (): void => {
    const root = inner.documentElement;
    const scrollBar = frame.clientHeight - root.clientHeight;
    const height =
      Math.max(root.getBoundingClientRect().height, inner.body.scrollHeight) + Math.max(0, scrollBar);
    if (height > 0 && ++fits <= MAX_FITS) frame.style.height = `${Math.ceil(height)}px`;
  };
  new ResizeObserver(fit).observe(inner.body);
  inner.addEventListener(
    'toggle',
    () => {
      fits = 0;
      fit();
    },
    true,
  );
  fit();
}

/** The line that offers to load what the HTML asks for from the network. */
export function remoteContentBanner(load: () => Promise<void>): HTMLElement {
  const click = (): void => {
    load().catch(report);
  };
  return element(
    'p',
    { class: 'remote' },
    icon('shield'),
    element('span', {}, 'Remote content is blocked.'),
    button(
      { class: 'link', title: 'This tells the sender that you read the message.' },
      click,
      'Load Remote Content',
    ),
  );
}

/**
 * Shows mail's HTML. The sandbox runs no script and sends no form, and the policy loads nothing from the network
 * unless `remote`. The frame shares the page's origin only so that the page can fill it and hear its links.
 */
export function htmlFrame(
  { root, coloured }: Sanitized,
  remote: boolean,
  height: 'pane' | 'whole' = 'pane',
): HTMLIFrameElement {
  const sources = remote ? 'data: http: https:' : 'data:';
  const policy = `default-src 'none'; img-src ${sources}; font-src ${sources}; style-src 'unsafe-inline' ${sources}; form-action 'none'`;
  const frame = element('iframe', {
    class: 'html',
    title: 'Message',
    sandbox: 'allow-same-origin',
    srcdoc: `${height === 'whole' ? '<!DOCTYPE html>' : ''}<meta http-equiv="Content-Security-Policy" content="${policy}"><meta name="referrer" content="no-referrer"><base href="about:blank">`,
  });
  const fill = (): void => {
    const inner = frame.contentDocument!;
    const style = inner.head.appendChild(inner.createElement('style'));
    const paint = (): void => {
      if (frame.isConnected) style.textContent = baseStyle(coloured);
      else theme.disconnect();
    };
    const theme = new MutationObserver(paint);
    theme.observe(document.documentElement, { attributeFilter: ['style'] });
    paint();
    followLinks(inner.documentElement);
    passKeys(inner, frame);
    // Nodes are moved and never written out again, so the browser cannot read them as anything else.
    inner.head.append(...(root.querySelector('head')?.children ?? []));
    inner.body.replaceWith(root.querySelector('body') ?? inner.createElement('body'));
    if (height === 'whole') fitToContent(frame, inner);
    else inner.querySelector('mark')?.scrollIntoView({ block: 'nearest' });
  };
  frame.addEventListener('load', fill, { once: true });
  return frame;
}
