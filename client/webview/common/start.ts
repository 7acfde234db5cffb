import '@vscode/codicons/dist/codicon.css';
import './base.css';
import './bars.css';
import { failureOf } from '../../../shared/channel';
import type { EditorNotifications, EditorStart } from '../../../shared/editor-messages';
import type { TieInfo } from '../../../shared/table';
import { button, element, icon } from './dom';
import { listen, reporting, request } from './host';
import { keepTextKeys } from './text-keys';

export type Started = EditorStart & { tie: TieInfo };
export type RunCommand = (command: string, argument?: unknown) => void;

function showError(message: string): void {
  const actions = element(
    'div',
    { class: 'actions' },
    button(
      { class: 'primary' },
      reporting(() => request('editor/openAsText', {})),
      'Open as Text',
    ),
    button(
      { class: 'secondary' },
      reporting(() => request('editor/reopen', {})),
      'Try Again',
    ),
  );
  document.body.append(
    element(
      'div',
      { class: 'placeholder' },
      icon('error'),
      element('p', { role: 'alert' }, message),
      actions,
    ),
  );
}

/**
 * Runs `show` once the editor's tie is open, or says why it cannot be. `show` may return the function
 * that runs commands; it also gets those that came while the page was loading.
 */
export function startEditor(show: (start: Started) => RunCommand | void | Promise<RunCommand | void>): void {
  keepTextKeys();
  window.addEventListener(
    'focus',
    reporting(() => request('editor/focused', {})),
  );
  const early: EditorNotifications['editor/command'][] = [];
  let run: RunCommand | void = (command, argument) => early.push({ command, argument });
  listen('editor/command', ({ command, argument }) => run?.(command, argument));
  request('editor/start', {})
    .then(async (start) => {
      if (!start.tie) return showError(start.error ?? `Cannot open ${start.title}.`);
      run = await show({ ...start, tie: start.tie });
      for (const { command, argument } of early.splice(0)) run?.(command, argument);
    })
    .catch((error: unknown) => showError(failureOf(error).message));
}
