import { htmlparser } from '../../base/packages';
import type { Work } from '../../base/work';
import type { Output } from '../../storage/write/output';
import type { AttachedPart } from '../message/mime/content';
import { escapeHtml } from '../message/mime/html-text';
import { inlineImages } from '../message/mime/images';
import type { ParsedMessage, ParsedMessages } from '../message/parsed-message';
import { safeName } from './files';

/** Frames inherit it, so nothing in the page can run or reach the network. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'";
const STYLE = `body { max-width: 60em; margin: 2em auto; padding: 0 1em; font: 15px/1.5 system-ui, sans-serif }
article { margin: 2em 0; border-top: 1px solid #8886 } h2 { margin: .8em 0 .4em; font-size: 1.2em }
th { padding-right: 1em; text-align: left; vertical-align: top; font-weight: normal; opacity: .7 }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px }
iframe { width: 100%; height: 70vh; margin-top: 1em; border: 1px solid #8886; background: white; resize: vertical }
.flowing { display: none; margin-top: 1em; contain: paint; color: black; background: white; overflow-wrap: anywhere }
.paper .flowing { display: block } .paper h1 { display: none } .paper article:first-of-type { border: 0 }
@media print { body { max-width: none; margin: 0 } h2, table { break-after: avoid }
  .flowing { display: block } iframe, details { display: none } }`;
/** For a message's HTML where it is part of the page. */
const FLOWING_STYLE = 'img { max-width: 100% } pre { white-space: pre-wrap }';

/** A page for `paper` is shown as it will be printed, and only names the attachments. */
export type Medium = 'screen' | 'paper';

const DROPPED =
  /^(script|iframe|frame|frameset|object|applet|title|noscript|svg|math|textarea|xmp|template|plaintext|noembed|noframes|select|dialog)$/;
const UNWRAPPED = /^(link|meta|base|embed|form|html|head)$/;
const EMPTY = /^(area|br|col|hr|img|input|source|track|wbr)$/;

/** The page's policy lets nothing run or load. This also leaves nothing that would try, and closes every element. */
function withoutActiveContent(html: string, images: Map<string, string>): string {
  const pieces: string[] = [];
  const open: string[] = [];
  let dropped = 0;
  const kept = ([name, value]: [string, string]): string => {
    const address = /^(src|background|srcset|poster)$/.test(name);
    const shown = address
      ? (images.get(value) ?? (value.startsWith('data:image/') ? value : undefined))
      : value;
    const active =
      /^on|[^\w-]|^(ping|formaction)$/.test(name) ||
      (name === 'href' && !/^(https?:|mailto:|#)/i.test(value));
    return shown === undefined || active ? '' : ` ${name}="${escapeHtml(shown)}"`;
  };
  const { Parser } = htmlparser();
  new Parser({
    onopentag(name, attributes) {
      open.push(name);
      if (DROPPED.test(name)) dropped++;
      if (!dropped && !UNWRAPPED.test(name) && /^\w+$/.test(name))
        pieces.push(`<${name}${Object.entries(attributes).map(kept).join('')}>`);
    },
    ontext(text) {
      if (!dropped) pieces.push(open.at(-1) === 'style' ? text.replaceAll('<', '\\3c ') : escapeHtml(text));
    },
    onclosetag(name) {
      open.pop();
      if (!dropped && !UNWRAPPED.test(name) && !EMPTY.test(name) && /^\w+$/.test(name))
        pieces.push(`</${name}>`);
      if (DROPPED.test(name)) dropped--;
    },
  }).end(html);
  return pieces.join('');
}

function* writeAttachment({ name, part }: AttachedPart, output: Output): Work {
  yield* output.write(
    `<li><a download="${escapeHtml(safeName(name))}" href="data:application/octet-stream;base64,`,
  );
  let rest: Buffer = Buffer.alloc(0);
  for (const chunk of part.content()) {
    const data = Buffer.concat([rest, chunk]);
    rest = data.subarray(data.length - (data.length % 3));
    yield* output.write(data.toString('base64', 0, data.length - rest.length));
    yield;
  }
  yield* output.write(`${rest.toString('base64')}">${escapeHtml(name)}</a></li>\n`);
}

/**
 * A frame has a fixed height, and is cut off in print. So the HTML is there a second time, as part of the page. A shadow
 * root keeps its styles to itself, and the box around that keeps it from covering anything else.
 */
function htmlBody(html: string, text: string, medium: Medium): string {
  const flowing = `<div class="flowing"><div><template shadowrootmode="open"><style>${FLOWING_STYLE}</style>${html}</template></div></div>`;
  if (medium === 'paper') return flowing;
  const framed = escapeHtml(`<base target="_blank">${html}`);
  return `<iframe title="Message" sandbox="allow-popups allow-popups-to-escape-sandbox" loading="lazy" srcdoc="${framed}"></iframe>\n${flowing}\n<details><summary>Plain text</summary>${text}</details>`;
}

function* writeMessage(parsedMessage: ParsedMessage, medium: Medium, output: Output): Work {
  const { content } = parsedMessage;
  const { html } = content;
  const fields = ['From', 'To', 'Cc']
    .map((name) => [name, parsedMessage.people(name)])
    .concat([['Date', parsedMessage.field('date')]]);
  const rows = fields.map(
    ([name, value]) => value && `<tr><th>${name}</th><td>${escapeHtml(value)}</td></tr>`,
  );
  const text = `<pre>${escapeHtml(content.text)}</pre>`;
  const body = html ? htmlBody(withoutActiveContent(html, inlineImages(content, html)), text, medium) : text;
  const subject = escapeHtml(parsedMessage.field('subject') || '(no subject)');
  yield* output.write(`<article>\n<h2>${subject}</h2>\n<table>${rows.join('')}</table>\n${body}\n<ul>\n`);
  for (const attached of content.attached.filter(({ inline }) => !inline)) {
    if (medium === 'paper') yield* output.write(`<li>${escapeHtml(attached.name)}</li>\n`);
    else yield* writeAttachment(attached, output);
  }
  yield* output.write('</ul>\n</article>\n');
}

/** One page that needs no other file: the messages with their images and attachments. */
export function* writeWebPage(
  parsedMessages: ParsedMessages,
  name: string,
  medium: Medium,
  output: Output,
): Work {
  const title = escapeHtml(name);
  yield* output.write(`<!DOCTYPE html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="color-scheme" content="light dark">
<meta name="referrer" content="no-referrer">
<title>${title}</title>
<style>${STYLE}</style>
<body class="${medium}">
<h1>${title}</h1>
`);
  let done = 0;
  for (const parsedMessage of parsedMessages) {
    yield* writeMessage(parsedMessage, medium, output);
    yield parsedMessages.length && ++done / parsedMessages.length;
  }
}
