/** What an editor's page and the extension host say to each other, as JSON-RPC over `postMessage`. */
import type { ErrorCode } from './core-requests';
import type { SortKey, TieInfo } from './table';

/** The filter and order in which an editor shows its tie. */
export interface View {
  query?: string;
  sort?: SortKey[];
}

export interface EditorStart {
  /** A file's or a tie's name. */
  title: string;
  /** Missing if it cannot be opened; `error` then says why. */
  tie?: TieInfo;
  error?: string;
  /** The options that the user has overruled for this file; missing for a defined tie. */
  chosen?: Record<string, unknown>;
  /** A view that was asked for, which wins over the remembered one. */
  view?: View;
}

/**
 * Requests from any page to the host, as `[params, result]`. A page may also send any request of the
 * protocol that names one of its own ties and no file.
 */
export interface EditorRequests {
  'editor/start': [object, EditorStart];
  /** Tells what the page now shows. */
  'editor/view': [View, void];
  'editor/openAsText': [object, void];
  /** A save that the user has asked for, and which may therefore ask questions. */
  'editor/save': [object, void];
  'editor/undo': [{ action: 'undo' | 'redo' }, void];
  /** Tells whether the page holds typed text that the server does not have yet. */
  'editor/draft': [{ isOpen: boolean }, void];
  /** Tells that the page has got the focus. */
  'editor/focused': [object, void];
  /** Opens the file again, with other options if they are given. The page is then loaded anew. */
  'editor/reopen': [{ options?: Record<string, unknown> }, void];
  /** Shows a failure, with a way out where its code has one. True means that the user took it: try again. */
  'editor/fail': [{ message: string; code?: ErrorCode }, boolean | void];
  'editor/copy': [{ text: string }, void];
}

/** Requests from the host to a page. */
export interface PageRequests {
  /** Stores the typed text, or drops it. False means that some was refused, and is still there. */
  'editor/endDraft': [{ keep: boolean }, boolean];
}

/** Notifications from the host to a page. */
export interface EditorNotifications {
  /** One of the page's ties has changed. */
  'ties/changed': TieInfo;
  'editor/show': View;
  'editor/command': { command: string; argument?: unknown };
  'editor/progress': { token: number; fraction: number };
}

/** A table of requests, such as `EditorRequests`. */
export type RequestTable<T> = Record<keyof T, [object, unknown]>;

/** A page's first message. Whatever an earlier page in the same editor left open is then closed. */
export const HELLO = 'hello';
