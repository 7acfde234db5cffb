/** The outermost quotations of plain text, and of the HTML that mail programs write. */
const QUOTES = '.plain > blockquote, blockquote[type="cite"], .gmail_quote, .yahoo_quoted';
/** A quotation this short is most likely what the next line answers. */
const SHORT_LINES = 3;
const SHORT_LENGTH = 240;

/** Folds the long quotations below `root`, but for those that hold a hit of the search. It needs no script to unfold. */
export function foldQuotes(root: HTMLElement): void {
  const { ownerDocument } = root;
  for (const quote of root.querySelectorAll(QUOTES)) {
    const text = quote.textContent.trim();
    const isShort = text.length <= SHORT_LENGTH && text.split('\n').length <= SHORT_LINES;
    if (isShort || quote.parentElement?.closest('details.quoted')) continue;
    const details = ownerDocument.createElement('details');
    const summary = ownerDocument.createElement('summary');
    details.className = 'quoted';
    details.open = quote.querySelector('mark') !== null;
    summary.textContent = 'Quoted text';
    quote.replaceWith(details);
    details.append(summary, quote);
  }
}
