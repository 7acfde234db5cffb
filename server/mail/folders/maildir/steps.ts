import { nextStepId } from '../../../base/step-id';
import type { MailRewrite } from '../../edit/rewrite';
import type { MaildirMessage } from './message';

/** An edit to one message. It names only what it changes, so that what other programs change meanwhile stays. */
export interface MessagePatch {
  message: MaildirMessage;
  set?: number;
  clear?: number;
  toRemove?: boolean;
  rewrites?: readonly MailRewrite[];
}

interface Step {
  id: number;
  label: string;
  /** What takes the step back, or makes it again once it is undone. */
  patches: MessagePatch[];
}

/** Gives the patch that takes it back. */
function apply({ message, set = 0, clear = 0, toRemove, rewrites }: MessagePatch): MessagePatch {
  const { flags } = message;
  const inverse = {
    message,
    set: flags & clear,
    clear: ~flags & set,
    toRemove: toRemove === undefined ? undefined : message.toRemove,
    rewrites: rewrites && message.rewrites,
  };
  message.flags = (flags | set) & ~clear;
  message.toRemove = toRemove ?? message.toRemove;
  message.rewrites = rewrites ?? message.rewrites;
  return inverse;
}

/** The undo steps of a Maildir. They name messages and not rows, so they outlast saves and outside changes. */
export class Steps {
  private done: Step[] = [];
  private undone: Step[] = [];
  private open?: MessagePatch[];

  /** `patched` hears which messages have changed, and whether that was by going back or forth in the steps. */
  constructor(private readonly patched: (messages: MaildirMessage[], isReplay: boolean) => void) {}

  get last(): { id: number; label: string } | undefined {
    const step = this.done.at(-1);
    return step && { id: step.id, label: step.label };
  }

  get inTransaction(): boolean {
    return this.open !== undefined;
  }

  transact(label: string, edit: () => void, id?: number): void {
    const patches: MessagePatch[] = [];
    this.open = patches;
    try {
      edit();
    } catch (error) {
      this.replay(patches);
      throw error;
    } finally {
      this.open = undefined;
    }
    if (patches.length === 0) return;
    this.done.push({ id: id ?? nextStepId(this.last?.id), label, patches });
    this.undone = [];
  }

  /** It needs an open transaction. */
  perform(patches: readonly MessagePatch[]): void {
    for (const patch of patches) this.open?.push(apply(patch));
    this.patched(
      patches.map(({ message }) => message),
      false,
    );
  }

  /** With `id`, acts only if that step is the next one. */
  undoOrRedo(action: 'undo' | 'redo', id?: number): void {
    const [from, to] = action === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    const step = from.at(-1);
    if (!step || (id !== undefined && id !== step.id)) return;
    from.pop();
    to.push(step);
    step.patches = this.replay(step.patches);
  }

  clear(): void {
    this.done = [];
    this.undone = [];
  }

  private replay(patches: MessagePatch[]): MessagePatch[] {
    const inverses = patches.toReversed().map(apply);
    this.patched(
      patches.map(({ message }) => message),
      true,
    );
    return inverses;
  }
}
