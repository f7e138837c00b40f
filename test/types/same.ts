type Equal<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(x).is<T>()` compiles only if the type of `x` is exactly `T`. */
export declare function typeOf<A>(value: A): {
  is<B>(...mismatch: Equal<A, B> extends true ? [] : [actual: A]): void;
};
