// The public types of queries of messages. `Chosen` is the names that `only` has left, and `never` before it.

import type { Allocated } from "../base/byte-types.js";
import type { Conditions, ObjectOf, Plain } from "../query/query-field-types.js";
import type { Answers, ItemQuery, RunningAnswers, RunningQuery } from "../query/query-types.js";
import type { Fields, KeysOfAny, QueryFields } from "../record/field-types.js";
import type {
  CaseIn,
  CasesByName,
  Ended,
  KindName,
  MessageType,
  OwnBytes,
  Resolved,
  TagEnum,
  TypeOf,
} from "./message-types.js";

type Tag<M extends MessageType> = NonNullable<M["tag"]>;

type EnumOf<M extends MessageType> = TagEnum<M["fields"], Tag<M>>;

type CaseOf<M extends MessageType, Variant> = CaseIn<CasesByName<EnumOf<M>, M["cases"]>, Variant>;

/**
 * An object of `decode` and `toArray`, as a union that narrows on the tag: `MessageOf<typeof Itch>`. With names,
 * it is just those kinds: `MessageOf<typeof Itch, "Trade">`.
 */
export type MessageOf<
  M extends MessageType,
  Name extends KindName<EnumOf<M>> = never,
> = ChosenMessage<M, Resolved<EnumOf<M>, Name>>;

/** It distributes, so that code for any `M` sees the objects of just any type, which have `bytes`. */
type ChosenMessage<M extends MessageType, Chosen> = M extends unknown
  ? ObjectsOf<M, Chosen>
  : never;

type ObjectsOf<M extends MessageType, Chosen> = string extends keyof M["fields"]
  ? Plain<ObjectOf<QueryFields<Fields>> & OwnBytes>
  : [Chosen] extends [never]
    ? ReturnType<M["decode"]>
    : Extract<ReturnType<M["decode"]>, Record<Tag<M>, Chosen>>;

/** `false` is in it unless all the members of a union are one type. */
type AreAlike<T, All = T> = T extends unknown ? ([All] extends [T] ? true : false) : never;

/** The fields that every one of a union of cases has, with one type. */
type Shared<Case, Name extends keyof Case = keyof Case> = {
  [K in Name as false extends AreAlike<TypeOf<Case[K]>> ? never : K]: Case[K];
};

type HasOf<M> = M extends MessageType<infer _F, infer _Tag, infer _C, infer Has> ? Has : never;

/** What `select` gives for each field of a query. */
export type FieldsOfMessages<M extends MessageType, Chosen = never> = QueryFields<
  [Chosen] extends [never] ? M["fields"] : M["fields"] & Shared<CaseOf<M, Chosen>>,
  Ended<HasOf<M>>
>;

type CaseFieldName<M extends MessageType> = KeysOfAny<M["cases"][keyof M["cases"]]>;

/** Makes a condition on a field that not all the chosen cases have a type error that says so. */
type MessageConditions<M extends MessageType, F> = Conditions<F> & {
  readonly [K in Exclude<CaseFieldName<M>, keyof F>]?: {
    error: `${K} is a field of some cases; use only to choose cases that all have it, with one type`;
  };
};

type Narrowed<M extends MessageType, Chosen, Name> = [Chosen] extends [never]
  ? Resolved<EnumOf<M>, Name>
  : Extract<Chosen, Resolved<EnumOf<M>, Name>>;

/** A query of messages. `Chosen` is the names that `only` has chosen, if it has been called. */
export interface MessageQuery<M extends MessageType = MessageType, Chosen = never>
  extends Answers<FieldsOfMessages<M, Chosen>>,
    Pick<ItemQuery<FieldsOfMessages<M, Chosen>>, "each"> {
  /** A new query of the messages that meet every condition. It reads nothing. */
  where(conditions: MessageConditions<M, FieldsOfMessages<M, Chosen>>): this;
  /**
   * A new query of the messages of those kinds. It also has the fields that all of them have under one
   * name and one type.
   */
  only<Name extends KindName<EnumOf<M>>>(
    ...names: Name[]
  ): MessageQuery<M, Narrowed<M, Chosen, Name>>;
  /** An object for each chosen message, with the common fields, those of its case, and `bytes`. */
  toArray(): ChosenMessage<M, Chosen>[];
  /** The chosen messages, whole and byte for byte, in new bytes. */
  toBytes(): Allocated<Uint8Array>;
}

/** A query of messages that have yet to arrive. It can start any number of running queries. */
export interface PreparedMessageQuery<M extends MessageType = MessageType, Chosen = never>
  extends RunningAnswers<FieldsOfMessages<M, Chosen>> {
  /** A new prepared query of the messages that meet every condition. */
  where(conditions: MessageConditions<M, FieldsOfMessages<M, Chosen>>): this;
  /**
   * A new prepared query of the messages of those kinds. It also has the fields that all of them have
   * under one name and one type.
   */
  only<Name extends KindName<EnumOf<M>>>(
    ...names: Name[]
  ): PreparedMessageQuery<M, Narrowed<M, Chosen, Name>>;
  /** Starts a running query that gives an object for each chosen message, chunk by chunk. */
  toArray(): RunningQuery<ChosenMessage<M, Chosen>[]>;
}
