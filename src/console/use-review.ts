import { useRef, useState } from 'preact/hooks';
import type { DetailedResult } from '../api/history.js';
import { commit, type Outcome, type Write } from './model/write.js';

interface ReviewState {
  busy?: 'checking' | 'saving' | undefined;
  preview?: Outcome | undefined;
  /** The store moved on, so this is not the preview that the user agreed to. */
  renewed?: boolean;
  error?: unknown;
}

export interface Review extends ReviewState {
  check(): void;
  save(message: string): void;
  reset(): void;
}

/** Every write of the console goes this way: a dry run, a look at it, and then the write that was looked at. */
export function useReview(write: Write, onSaved: (result: DetailedResult) => void): Review {
  const [state, setState] = useState<ReviewState>({});
  const turn = useRef(0);
  const run = async (meanwhile: ReviewState, step: () => Promise<ReviewState>): Promise<void> => {
    const own = ++turn.current;
    setState(meanwhile);
    const next = await step().catch((error: unknown) => ({ preview: meanwhile.preview, error }));
    if (own === turn.current) setState(next);
  };
  return {
    ...state,
    check() {
      if (state.busy === 'saving') return;
      void run({ busy: 'checking' }, async () => ({ preview: await write({ dryRun: true }) }));
    },
    save(message) {
      const { preview, busy } = state;
      if (!preview || busy) return;
      void run({ busy: 'saving', preview }, async () => {
        const { saved, result } = await commit(write, preview, message);
        if (!saved) return { preview: result, renewed: true };
        onSaved(result);
        return {};
      });
    },
    reset() {
      turn.current++;
      setState({});
    },
  };
}
