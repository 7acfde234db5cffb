import type { GridPageRequests } from '../../../shared/grid-messages';
import type { Choice } from '../../../shared/view-requests';
import { requester } from '../common/host';

/** Asks the grid's side of the extension host. */
export const ask = requester<GridPageRequests>();

/** A dismissed question ends its command as a cancelled request does. */
function answered<T>(answer: T | null): T {
  if (answer === null) throw new DOMException('Cancelled.', 'AbortError');
  return answer;
}

export async function askText(prompt: string, value?: string): Promise<string> {
  return answered(await ask('grid/ask', { prompt, value }));
}

/** A whole number from 1 to `range`. */
export async function askNumber(prompt: string, range: number): Promise<number> {
  return Number(answered(await ask('grid/ask', { prompt, range })));
}

export async function confirm(question: GridPageRequests['grid/confirm'][0]): Promise<void> {
  answered(await ask('grid/confirm', question));
}

export async function pick<T extends Choice>(title: string, choices: T[], many = false): Promise<T[]> {
  return answered(await ask('grid/pick', { title, choices, many })).map((index) => choices[index]);
}
