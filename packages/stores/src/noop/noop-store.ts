import type { Backend } from '../contract/backend.ts';
import { BuiltInStore } from '../contract/built-in-store.ts';

const NOTHING: Backend = { discards: true, write() {}, async *scan() {}, replace: async () => 0 };

/** Takes everything and keeps nothing. */
export class MetricNoopStore extends BuiltInStore {
  constructor() {
    super({}, () => NOTHING);
  }

  /** It was released with no parameter, so a subclass may call it with none. */
  protected override async replace(): Promise<number> {
    return 0;
  }
}
