import '@vscode/codicons/dist/codicon.css';
import './base.css';
import './bars.css';
import type { EditorNotifications, EditorStart } from '../../../shared/editor-messages';
import type { TieInfo } from '../../../shared/table';
import { button, element, icon } from './dom';
import { listen, report, request } from './host';

export type Started = EditorStart & { tie: TieInfo };
export type RunCommand = (command: string, argument?: unknown) => void;

function showError(message: string): void {
  const actions = element(
    'div',
    { class: 'actions' },
    button({ class: 'primary' }, () => void request('editor/openAsText', {}).catch(report), 'Open as Text'),
    button({ class: 'secondary' }, () => void request('editor/reopen', {}), 'Try Again'),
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

/** In a text box, undo, redo and select-all are its own. VS Code would apply them to the whole document. */
function keepTextKeys(event: KeyboardEvent): void {
  const typing = (event.target as Element).matches(':is(input, textarea):read-write:not(.idle)');
  if (typing && (event.ctrlKey || event.metaKey) && /^[azy]$/i.test(event.key)) event.stopPropagation();
}

/**
 * Runs `show` once the editor's tie is open, or says why it cannot be. `show` may return the function
 * that runs commands; it also gets those that came while the page was loading.
 */
export function startEditor(show: (start: Started) => RunCommand | void | Promise<RunCommand | void>): void {
  document.addEventListener('keydown', keepTextKeys);
  const early: EditorNotifications['editor/command'][] = [];
  let run: RunCommand | void = (command, argument) => early.push({ command, argument });
  listen('editor/command', ({ command, argument }) => run?.(command, argument));
  request('editor/start', {})
    .then(async (start) => {
      if (!start.tie) return showError(start.error ?? `Cannot open ${start.title}.`);
      run = await show({ ...start, tie: start.tie });
      for (const { command, argument } of early.splice(0)) run?.(command, argument);
    })
    .catch(report);
}
