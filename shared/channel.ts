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
}

/** What a rejected request says. */
export function failureOf(error: unknown): Failure {
  if (!(error instanceof Error)) return { message: String(error), cancelled: false };
  const reply =
    error instanceof ResponseError ? (error as ResponseError<Partial<Failure> | undefined>) : undefined;
  const cancelled = reply?.code === CANCELLED || error.name === 'Canceled' || error.name === 'AbortError';
  return { message: error.message, cancelled, code: reply?.data?.code, position: reply?.data?.position };
}
