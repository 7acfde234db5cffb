import {
  AbstractMessageReader,
  AbstractMessageWriter,
  createMessageConnection,
  type DataCallback,
  type Disposable,
  type Message,
  type MessageConnection,
  ResponseError,
} from 'vscode-jsonrpc';
import type { ErrorCode } from './core-requests';

/** LSP's `RequestCancelled`. */
export const CANCELLED = -32800;

/** JSON-RPC over anything that carries whole messages. */
export function openChannel(
  post: (message: Message) => unknown,
  listen: (receive: DataCallback) => Disposable,
): MessageConnection {
  class Reader extends AbstractMessageReader {
    listen = listen;
  }
  class Writer extends AbstractMessageWriter {
    write(message: Message): Promise<void> {
      post(message);
      return Promise.resolve();
    }
    end(): void {}
  }
  return createMessageConnection(new Reader(), new Writer());
}

export interface Failure {
  message: string;
  cancelled: boolean;
  code?: ErrorCode;
  /** For a mistake in a query. */
  position?: number;
  /** For a defined tie that cannot be made: the message without the names of the tie and its file. */
  reason?: string;
}

/** What a rejected request says. */
export function failureOf(error: unknown): Failure {
  if (!(error instanceof Error)) return { message: String(error), cancelled: false };
  const reply =
    error instanceof ResponseError ? (error as ResponseError<Partial<Failure> | undefined>) : undefined;
  const cancelled = reply?.code === CANCELLED || error.name === 'Canceled' || error.name === 'AbortError';
  const { code, position, reason } = reply?.data ?? {};
  return { message: error.message, cancelled, code, position, reason };
}
