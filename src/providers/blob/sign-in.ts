import { setTimeout as sleep } from 'node:timers/promises';

/** Any `@azure/identity` credential. */
export interface StorageCredential {
  getToken(scopes: string | string[]): Promise<{ token: string; expiresOnTimestamp: number } | null>;
}

type Token = ReturnType<StorageCredential['getToken']>;

const SCOPE = 'https://storage.azure.com/.default';
/** With one call's deadline, this fits in the 10 s within which an outage is reported. */
const FIRST_TOKEN_MS = 5500;

/** A first token can take longer than a call may. So it is asked for once, and calls wait for it before they begin. */
export class SignIn implements StorageCredential {
  readonly #credential: StorageCredential;
  /** The first token, until the SDK has taken it. */
  #first: Token | undefined;
  #ready: Promise<unknown> | undefined;

  private constructor(credential: StorageCredential) {
    this.#credential = credential;
  }

  /** A sign-in that is under way is carried on, with the token that it has and the time that it has used. */
  static of(credential: StorageCredential): SignIn {
    return credential instanceof SignIn ? credential : new SignIn(credential);
  }

  /** Never fails: a call that goes on without a token meets the failure itself. */
  ready(): Promise<unknown> {
    if (!this.#ready) {
      this.#first = (async () => this.#credential.getToken([SCOPE]))();
      const asked = this.#first.catch(() => {
        this.#first = undefined;
      });
      this.#ready = Promise.race([asked, sleep(FIRST_TOKEN_MS, undefined, { ref: false })]);
    }
    return this.#ready;
  }

  /** The first token, while it is good and the SDK has not taken it. */
  async firstToken(): Token {
    const token = await this.#first;
    return token && token.expiresOnTimestamp > Date.now() + 60_000 ? token : null;
  }

  async getToken(...request: Parameters<StorageCredential['getToken']>): Token {
    const first = this.firstToken();
    this.#first = undefined;
    return (await first) ?? this.#credential.getToken(...request);
  }
}
