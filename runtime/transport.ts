// One HTTP request and its reply, however it is sent. Redirects are left to the caller.

export interface Question {
  readonly method: "GET" | "HEAD";
  readonly headers: Headers;
  /** Drops the connection. */
  readonly signal: AbortSignal;
}

export interface Reply {
  readonly status: number;
  readonly statusText: string;
  readonly headers: Headers;
  /** The final address, if a program's own `fetch` has followed redirects though it was asked not to. */
  readonly redirectedTo?: string | undefined;
  /** Whether the body has its `Content-Encoding` undone. With `"maybe"`, only its bytes can tell. */
  readonly decoded: "yes" | "no" | "maybe";
  /** Whether a chunked body that lacks its last chunk is sure to fail. */
  readonly checksChunks: boolean;
  /** The next piece of the body, or `undefined` at its end. */
  read(): Promise<Uint8Array | undefined>;
}

export type Transport = (url: URL, question: Question) => Promise<Reply>;
