// What goes wrong, in words for the person at the terminal.

/** The tool was called wrongly. */
export class UsageError extends Error {}

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  ECONNREFUSED: "the connection was refused",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "a file is in the way",
};

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A failed fetch keeps the reason in its cause.
  return error.cause instanceof Error ? reasonOf(error.cause) : REASONS[codeOf(error) ?? ""] ?? error.message;
}

/** A handler that throws the error again, with what was being done. */
export function cannot(action: string): (error: unknown) => never {
  return (error) => {
    throw new Error(`Cannot ${action}: ${reasonOf(error)}`);
  };
}
