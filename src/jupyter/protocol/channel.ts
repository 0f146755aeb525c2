import type { Readable, Socket, Writable } from "zeromq";
import type { Message, Wire } from "./wire.js";

/** A socket that carries Jupyter messages. ZeroMQ allows one send at a time, so sends wait in line. */
export class Channel {
  private lastSend = Promise.resolve();

  constructor(
    private readonly socket: Socket & Readable & Partial<Writable>,
    private readonly wire: Wire,
    private readonly onFault: (fault: string) => void,
  ) {}

  send(message: Message): void {
    const frames = this.wire.encode(message);
    this.lastSend = this.lastSend
      .then(() => (this.socket.closed ? undefined : this.socket.send?.(frames)))
      .catch((error: Error) => this.onFault(`could not send a ${message.header.msg_type}: ${error.message}`));
  }

  /** Hands each sound message to `receive`, until the socket closes. */
  async listen(receive: (message: Message) => void): Promise<void> {
    for await (const frames of this.socket) {
      let message: Message;
      try {
        message = this.wire.decode(frames);
      } catch (error) {
        this.onFault(`dropped a message: ${(error as Error).message}`);
        continue;
      }
      receive(message);
    }
  }

  /** Closes the socket once all that was sent has been handed to it. */
  async close(): Promise<void> {
    await this.lastSend;
    this.socket.close();
  }
}
