/** One figure of the benchmark, and its target if it has one. */
export interface Result {
  readonly label: string;
  readonly figure: number;
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number | undefined;
  /** What else was measured with it, by unit. */
  readonly more?: Readonly<Record<string, number>>;
}

export interface Settings {
  /** Whether only the answers are checked, on small inputs. */
  readonly isCheck: boolean;
  /** The URL of another build to compare with. */
  readonly other?: string | undefined;
  /** Whether a job leaves out the figure of the JS engine. */
  readonly isBrief?: boolean;
}

/** Checks its answers, and then measures. It has a process to itself. */
export type Row = (settings: Settings) => Result[] | Promise<Result[]>;

export function holds({ figure, atLeast = -Infinity, atMost = Infinity }: Result): boolean {
  return figure >= atLeast && figure <= atMost;
}
