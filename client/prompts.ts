import { setTimeout } from 'node:timers/promises';

/** VS Code hands the focus back to a page 50 ms after a menu or a prompt closes. */
const REFOCUS_MS = 80;

/** Shows a prompt over an editor's page, late enough that the page does not take the focus and so dismiss it. */
export async function promptOverWebview<T>(prompt: () => PromiseLike<T>): Promise<T> {
  await setTimeout(REFOCUS_MS);
  return prompt();
}
