/**
 * Where tasks run. A task is the process `msc-lbm job DIR NAME`: it reads the manifest in the campaign's folder,
 * writes its records there, skips those that exist, and exits with 0. So it may run anywhere that sees the folder,
 * and any number of times.
 */

export interface Cost {
  seconds: number;
  memoryBytes: number;
}

/** A task to run, with a rough estimate of what is left of it. */
export interface Assignment extends Cost {
  name: string;
  /** It is timed, and needs a machine to itself. */
  exclusive: boolean;
}

export interface TaskFailure {
  name: string;
  message: string;
}

/** Told the fraction of a task that is done: 1 when it has ended. */
export type ProgressListener = (name: string, fraction: number) => void;

export interface Executor extends AsyncDisposable {
  /** The most memory that one task can have. */
  readonly memoryBytes: number;
  /** Runs tasks that do not depend on each other, and returns those that failed. */
  run(assignments: readonly Assignment[], onProgress: ProgressListener): Promise<TaskFailure[]>;
}
