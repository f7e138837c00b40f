// A module hook that passes a `?query` on to every import. Importing a module under a new query then
// gives a whole new copy of it and of enumwire, which V8 optimizes apart from all others.

/** @type {import("node:module").ResolveHook} */
export async function resolve(specifier, context, nextResolve) {
  const found = await nextResolve(specifier, context);
  const query = new URL(context.parentURL ?? "file:").search;
  return found.url.startsWith("file:") ? { ...found, url: found.url + query } : found;
}
