/** An own property, or a method or getter of a class, but not what every object or class inherits. */
export function memberOf(object: object, name: string): unknown {
  let owner: object | null = object;
  while (owner !== null && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  // Told by a method of its own, since each realm has an Object.prototype.
  const isBuiltIn =
    owner !== object && (name === "constructor" || Object.hasOwn(owner ?? {}, "isPrototypeOf"));
  return owner === null || isBuiltIn ? undefined : (object as Record<string, unknown>)[name];
}

/** The names of the getters and the enumerable properties that an object inherits. */
function inheritedNames(object: object): string[] {
  const owner = Object.getPrototypeOf(object);
  if (owner === null || Object.hasOwn(owner, "isPrototypeOf")) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(owner)).filter(
    ([, it]) => it.get || it.enumerable,
  );
  return [...own.map(([name]) => name), ...inheritedNames(owner)];
}

/** An object's own entries, and those that it inherits if they are wanted. */
export function entriesWith(
  object: object,
  isWanted: (inherited: string) => unknown = () => true,
): [string, unknown][] {
  const own = Object.keys(object);
  const inherited = inheritedNames(object);
  const names = inherited.length > 0 ? [...new Set([...own, ...inherited.filter(isWanted)])] : own;
  return names.map((name) => [name, (object as Record<string, unknown>)[name]]);
}
