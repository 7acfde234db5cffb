import { basename } from 'node:path';
import { Parser } from 'htmlparser2';
import type { Work } from '../../../base/work';
import type { Output } from '../../../storage/output';
import type { Letter } from '../mbox/letter';
import type { Letters } from '../mbox/records';
import type { Attached } from '../mime/content';
import { escapeHtml } from '../mime/html-text';
import { inlineImages } from '../mime/images';
import { safeName } from './files';

/** Frames inherit it, so nothing in the page can run or reach the network. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'";
const STYLE = `body { max-width: 60em; margin: 2em auto; padding: 0 1em; font: 15px/1.5 system-ui, sans-serif }
article { margin: 2em 0; border-top: 1px solid #8886 } h2 { margin: .8em 0 .4em; font-size: 1.2em }
th { padding-right: 1em; text-align: left; vertical-align: top; font-weight: normal; opacity: .7 }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px }
iframe { width: 100%; height: 70vh; margin-top: 1em; border: 1px solid #8886; background: white; resize: vertical }`;

const DROPPED = /^(script|iframe|frame|frameset|object|applet|title|noscript|svg|math|textarea|xmp)$/;
const UNWRAPPED = /^(link|meta|base|embed|form|html|head)$/;
const EMPTY = /^(area|br|col|hr|img|input|source|track|wbr)$/;

/** The frame's sandbox is what makes it safe. This takes out what would only be dead weight in there. */
function inert(html: string, images: Map<string, string>): string {
  const pieces = ['<base target="_blank">'];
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

function* writeAttachment({ name, part }: Attached, output: Output): Work {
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

function* writeMessage(letter: Letter, output: Output): Work {
  const { content } = letter;
  const { html } = content;
  const fields = ['From', 'To', 'Cc']
    .map((name) => [name, letter.people(name)])
    .concat([['Date', letter.field('date')]]);
  const rows = fields.map(
    ([name, value]) => value && `<tr><th>${name}</th><td>${escapeHtml(value)}</td></tr>`,
  );
  const text = `<pre>${escapeHtml(content.text)}</pre>`;
  const body = html
    ? `<iframe title="Message" sandbox="allow-popups allow-popups-to-escape-sandbox" loading="lazy" srcdoc="${escapeHtml(inert(html, inlineImages(content, html)))}"></iframe>\n<details><summary>Plain text</summary>${text}</details>`
    : text;
  const subject = escapeHtml(letter.field('subject') || '(no subject)');
  yield* output.write(`<article>\n<h2>${subject}</h2>\n<table>${rows.join('')}</table>\n${body}\n<ul>\n`);
  for (const attached of content.attached) if (!attached.inline) yield* writeAttachment(attached, output);
  yield* output.write('</ul>\n</article>\n');
}

/** One page that needs no other file: the messages with their images and attachments. */
export function* writeWebPage(letters: Letters, folder: string, output: Output): Work {
  const title = escapeHtml(basename(folder));
  yield* output.write(`<!DOCTYPE html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="color-scheme" content="light dark">
<meta name="referrer" content="no-referrer">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
`);
  let done = 0;
  for (const letter of letters) {
    yield* writeMessage(letter, output);
    yield letters.length && ++done / letters.length;
  }
}
