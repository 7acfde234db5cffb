import * as vscode from 'vscode';
import type { TieEditor } from '../editors/tie-editor';

const SAMPLE_MS = 5000;

/** A scalar such as the uptime changes unannounced, so its page fetches it again while it is being looked at. */
export function sampleScalar(editor: TieEditor): vscode.Disposable {
  const { document, panel } = editor;
  let timer: NodeJS.Timeout | undefined;
  let disposed = false;
  const follow = (): void => {
    void document.ready.then(() => {
      clearInterval(timer);
      if (!disposed && document.info?.shape === 'scalar' && panel.visible && vscode.window.state.focused)
        timer = setInterval(() => editor.send('sample'), SAMPLE_MS);
    });
  };
  const dispose = (): void => {
    disposed = true;
    clearInterval(timer);
  };
  follow();
  return vscode.Disposable.from(
    panel.onDidChangeViewState(follow),
    document.onDidReset(follow),
    vscode.window.onDidChangeWindowState(follow),
    { dispose },
  );
}
