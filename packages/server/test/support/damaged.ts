import { vi } from 'vitest';
import { served } from './sample.js';

export const WARNING = 'The answer is incomplete. A file is damaged.';

/** A server whose reads meet damage among the points, or among the tags. */
export async function damaged(lost) {
  const here = await served();
  const scan = here.vault.store.scan('DEFAULT');
  const loss = new Error('A file is damaged.');
  vi.spyOn(here.vault.store, 'scan').mockReturnValue({
    table(selector, onLoss) {
      if (lost === 'tags') onLoss(loss);
      return scan.table(selector, onLoss);
    },
    cursors(request) {
      if (lost === 'points') request.onLoss(loss);
      return scan.cursors(request);
    },
  });
  return here;
}
