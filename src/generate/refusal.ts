// Why a type is left out, or the whole command stops.

/** Stops the command. Its message is all that the user sees. */
export class Failure extends Error {}

/** Something in the source. The place is `file:line`. */
export interface Subject {
  readonly name: string;
  readonly place: string;
}

/** The message reads on from its subject's name, as "is a pointer" does. */
export class Refusal extends Error {
  subject: Subject | undefined;
}

export function refuse(cause: string): never {
  throw new Refusal(cause);
}

/** A refusal is about the innermost subject. */
export function about<T>(subject: Subject, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) error.subject ??= subject;
    throw error;
  }
}

export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    if (error instanceof RangeError && /call stack/.test(error.message))
      return new Refusal("is nested too deep, or depends on itself");
    throw error;
  }
}

export function settle<T>(result: T | Refusal): T {
  if (result instanceof Refusal) throw result;
  return result;
}

/** Works out each key's result or refusal once. */
export function cached<K, T>(results: Map<K, T | Refusal>, key: K, work: () => T): T {
  if (!results.has(key)) {
    results.set(key, new Refusal("depends on itself"));
    results.set(key, attempt(work));
  }
  return settle(results.get(key) as T | Refusal);
}

/** The line that says why `type` is refused. */
export function explain(type: Subject, { subject = type, message }: Refusal): string {
  if (`${subject.name}.`.startsWith(`${type.name}.`))
    return `${subject.place}: ${subject.name} ${message}`;
  return `${type.place}: ${type.name} needs ${subject.name} (${subject.place}), which ${message}`;
}
