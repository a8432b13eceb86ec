import { type Channel, channel } from 'node:diagnostics_channel';
import type { Warn } from '../instrument.js';

/** Subscriptions that end together. Node would raise a subscriber's error as an uncaught exception, so none gets out. */
export class Subscriptions {
  /** Holding the channels also keeps them from being collected. */
  readonly #all: [Channel, (message: unknown) => void][] = [];

  constructor(private readonly warn: Warn) {}

  add<Message>(name: string, hear: (message: Message) => void): void {
    const guarded = (message: unknown): void => {
      try {
        hear(message as Message);
      } catch (error) {
        this.warn('a request', error);
      }
    };
    const source = channel(name);
    source.subscribe(guarded);
    this.#all.push([source, guarded]);
  }

  end(): void {
    for (const [source, guarded] of this.#all.splice(0)) source.unsubscribe(guarded);
  }
}
