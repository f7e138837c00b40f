/** One figure of the benchmark, and its target if it has one. */
export interface Result {
  readonly label: string;
  readonly figure: number;
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number;
  /** Our time for each value. */
  readonly ns?: number;
  /** Our time over that of a copy of the input. */
  readonly copies?: number;
}

export interface Settings {
  /** Whether only the answers are checked, on small inputs. */
  readonly isCheck: boolean;
  /** The URL of another build to compare with. */
  readonly other?: string;
  /** The commands that run a job in other languages, by name. */
  readonly rivals?: Readonly<Record<string, readonly string[]>>;
}

/** Checks its answers, and then measures. It has a process to itself. */
export type Row = (settings: Settings) => Result[] | Promise<Result[]>;

export function holds({ figure, atLeast = -Infinity, atMost = Infinity }: Result): boolean {
  return figure >= atLeast && figure <= atMost;
}
