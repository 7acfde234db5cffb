import { htmlparser } from '../../../base/packages';

const IGNORED_MARKS = /^(script|style|title|template)$/;
const BLOCKS = /^(br|div|tr|li|dt|dd|hr|section|article|header|footer|center|address)$/;
const PARAGRAPHS = /^(p|h[1-6]|blockquote|pre|table|ul|ol)$/;
/** The parser's time grows with the square of the depth, and no page is this deep. */
const MAX_OPEN = 2000;

/** What an HTML part says, for search and for reading without HTML. */
export function htmlToText(html: string): string {
  const pieces: string[] = [];
  let [unseen, verbatim, breaks, open] = [0, 0, 0, 0];
  const edge = (name: string, step: number): void => {
    if (IGNORED_MARKS.test(name)) unseen += step;
    else if (name === 'pre') verbatim += step;
    if (PARAGRAPHS.test(name)) breaks = 2;
    else if (name === 'br') breaks += Number(step > 0);
    else if (BLOCKS.test(name)) breaks ||= 1;
    else if (name === 'td' && step < 0 && !breaks) pieces.push(' ');
    open += step;
    if (open > MAX_OPEN) parser.pause();
  };
  const { Parser } = htmlparser();
  const parser = new Parser({
    onopentagname: (name) => edge(name, 1),
    onclosetag: (name) => edge(name, -1),
    ontext(given) {
      const text = verbatim ? given : given.replace(/\s+/g, ' ');
      const starts = breaks > 0 || pieces.length === 0;
      if (unseen || (starts && text === ' ')) return;
      if (pieces.length) pieces.push('\n'.repeat(Math.min(breaks, 2)));
      pieces.push(starts && !verbatim ? text.trimStart() : text);
      breaks = 0;
    },
  });
  parser.end(html);
  const rest = open > MAX_OPEN ? html.slice(parser.endIndex + 1).replace(/<[^<>]*>/g, ' ') : '';
  return (pieces.join('') + rest).trimEnd();
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
