import * as vscode from 'vscode';
import type { RequestOptions } from './server';

/** Work that ends sooner would only make a notification flicker. */
const QUIET_MS = 400;

/** Runs a request, and shows its progress with a Cancel button if it takes a while. */
export async function withProgress<T>(
  title: string,
  run: (options: Required<RequestOptions>) => Promise<T>,
  outer?: vscode.CancellationToken,
): Promise<T> {
  const source = new vscode.CancellationTokenSource();
  const link = outer?.onCancellationRequested(() => source.cancel());
  let report: ((fraction: number) => void) | undefined;
  const work = run({ token: source.token, progress: (fraction) => report?.(fraction) });
  const timer = setTimeout(() => {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => source.cancel());
      let shown = 0;
      report = (fraction) => {
        progress.report({ increment: (fraction - shown) * 100 });
        shown = fraction;
      };
      return Promise.allSettled([work]);
    });
  }, QUIET_MS);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    link?.dispose();
    source.dispose();
  }
}
