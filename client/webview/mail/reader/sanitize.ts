import DOMPurify from 'dompurify';

export interface Sanitized {
  /** In a document of its own, where nothing loads. Only a message's frame may adopt it. */
  root: HTMLElement;
  /** It asks for images, styles or fonts from the network. */
  remote: boolean;
  /** It sets colours, which were chosen for white paper. */
  coloured: boolean;
}

const FORBID_TAGS = [
  'form',
  'input',
  'button',
  'select',
  'textarea',
  'dialog',
  'audio',
  'video',
  'title',
  'template',
];
const ADDRESSES = ['src', 'background'];
const REMOTE = /^\s*(https?:)?\/\//i;
const REMOTE_CSS = /@import|url\(\s*['"]?\s*(https?:)?\/\//i;
const COLOURED_CSS = /(?<![\w-])(color|background(-color|-image)?)\s*:/i;

function withImages(css: string, images: Map<string, string>): string {
  return css.replace(/url\(\s*['"]?([^'")]{1,500})['"]?\s*\)/gi, (whole, address: string) =>
    images.has(address) ? `url("${images.get(address)}")` : whole,
  );
}

/**
 * Mail's HTML without scripts, forms and frames, and with its own images in place. Links are dead, and keep
 * their addresses in `data-link`. What is remote stays: the frame's policy blocks it.
 */
export function sanitize(html: string, given: Record<string, string>): Sanitized {
  const images = new Map(Object.entries(given));
  const root = DOMPurify.sanitize(html, {
    WHOLE_DOCUMENT: true,
    RETURN_DOM: true,
    USE_PROFILES: { html: true },
    ALLOW_DATA_ATTR: false,
    ADD_TAGS: ['link'],
    FORBID_TAGS,
    FORBID_ATTR: ['target', 'ping', 'autofocus', 'srcset', 'download'],
  }) as HTMLElement;
  let remote = false;
  let coloured = root.querySelector('[bgcolor], [color], [background], body[text]') !== null;

  for (const node of [root, ...root.querySelectorAll('*')]) {
    for (const name of ADDRESSES) {
      const address = node.getAttribute(name);
      if (address) node.setAttribute(name, images.get(address) ?? address.replace(/^\s*\/\//, 'https://'));
      remote ||= REMOTE.test(node.getAttribute(name) ?? '');
    }
    const sheet = node.localName === 'style';
    const css = sheet ? node.textContent : node.getAttribute('style');
    if (css) {
      if (sheet) node.textContent = withImages(css, images);
      else node.setAttribute('style', withImages(css, images));
      remote ||= REMOTE_CSS.test(css);
      coloured ||= COLOURED_CSS.test(css);
    }
    const href = node.getAttribute('href');
    if (node.localName === 'link') {
      // No policy stops a browser from connecting ahead for the other kinds.
      if (node.getAttribute('rel')?.toLowerCase() === 'stylesheet' && REMOTE.test(href ?? '')) {
        remote = true;
        coloured = true;
      } else node.remove();
    } else if (href !== null) {
      node.setAttribute('href', 'about:srcdoc#');
      node.setAttribute('data-link', href.trim());
      node.setAttribute('title', href);
    }
  }
  return { root, remote, coloured };
}
