export interface Problem {
  /** Relative to the library folder, with forward slashes. */
  file: string;
  line?: number;
  /** What is wrong and how to mend it. */
  cause: string;
  type: 'broken' | 'duplicate' | 'dangling';
}

/** `file:line: cause`, the form that editors and terminals turn into a link. */
export function describeProblem({ file, line, cause }: Problem): string {
  return `${file}${line === undefined ? '' : `:${line}`}: ${cause}`;
}

/** Why one file cannot be used. */
export class BrokenFile extends Error {
  readonly line: number | undefined;

  constructor(cause: string, line?: number) {
    super(cause);
    this.name = 'BrokenFile';
    this.line = line;
  }
}
