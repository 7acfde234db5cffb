import type { Writable } from 'node:stream';
import { AbstractMessageWriter, type Message, type MessageWriter } from 'vscode-languageserver/node';

/**
 * Writes all the messages of a turn of the event loop at once, before that turn ends. The library's own writer takes two
 * system calls and several turns for each message, and long work gets a slice in each of those turns.
 */
export class StreamWriter extends AbstractMessageWriter implements MessageWriter {
  private unwritten = '';

  constructor(private readonly stream: Writable) {
    super();
    stream.on('error', (error) => this.fireError(error));
    stream.on('close', () => this.fireClose());
  }

  write(message: Message): Promise<void> {
    const body = JSON.stringify(message);
    if (this.unwritten === '') process.nextTick(() => this.flush());
    this.unwritten += `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
    return Promise.resolve();
  }

  end(): void {
    this.flush();
    this.stream.end();
  }

  private flush(): void {
    if (this.unwritten !== '') this.stream.write(this.unwritten);
    this.unwritten = '';
  }
}
