/** The shapes of other tools' protocols. */
import type { Json } from '../base/json.js';

/** A value as App Configuration's providers get it. */
export interface KeyValue {
  key: string;
  label: string | null;
  value: string | null;
  content_type: string | null;
  etag: string;
}

/** Whom flags are evaluated for. */
export interface FlagContext {
  targetingKey?: string | undefined;
  groups?: readonly string[] | undefined;
}

export interface FlagEvaluation {
  key: string;
  /** The variant's value if it has one, and otherwise whether the flag is on. */
  value: Json;
  /** Only an older service answers `DISABLED`. */
  reason: 'STATIC' | 'TARGETING_MATCH' | 'SPLIT' | 'DISABLED';
  variant?: string;
  metadata: { enabled: boolean };
}

/** In a list of flags, one that could not be evaluated. */
export interface FlagFailure {
  key: string;
  errorCode: string;
  errorDetails: string;
}
