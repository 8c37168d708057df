export interface Problem {
  /** Relative to the library folder, with forward slashes. */
  file: string;
  line?: number;
  /** What is wrong and how to mend it. */
  cause: string;
  type: 'broken' | 'duplicate' | 'dangling';
}

/** `file:line: cause`, the form that editors and terminals turn into a link. */
export function describeProblem({ file, line, cause }: Omit<Problem, 'type'> & { type: string }): string {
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

export function missingWildcard(file: string, name: string): Problem {
  const cause = `The wildcard "${name}" is not in wildcards/ or is broken. Correct the name, or add or mend ${name}.txt there.`;
  return { file, cause, type: 'dangling' };
}
