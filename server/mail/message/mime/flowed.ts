/** Joins the lines that format=flowed (RFC 3676) broke. With `delsp`, the blank before each break goes too. */
export function unflow(text: string, delsp: boolean): string {
  const lines: string[] = [];
  let openDepth = -1;
  for (const line of text.split('\n')) {
    const depth = /^>*/.exec(line)?.[0].length ?? 0;
    const content = line.slice(depth).replace(/^ /, '');
    const signature = content === '-- ';
    const flows = content.endsWith(' ') && !signature;
    const kept = flows && delsp ? content.slice(0, -1) : content;
    if (depth === openDepth && !signature) lines[lines.length - 1] += kept;
    else lines.push(depth ? `${'>'.repeat(depth)} ${kept}` : kept);
    openDepth = flows ? depth : -1;
  }
  return lines.join('\n');
}
