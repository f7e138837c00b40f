import type { PlanField } from "./field.js";
import type { Filter } from "./filter.js";
import { compilePlan, type Plan } from "./plan.js";

/** Bounds the cache, for a program that generates its questions. */
const MAX_PLANS = 64;

/** A question's shape is a path: the fields of its conditions, its `outputBytes`, and then its outputs. */
interface Branch {
  next: Map<PlanField | number, Branch> | undefined;
  plan: Plan | undefined;
}

/** The plans for the fields of one type, by the shape of their question. */
export class PlanCache {
  private root: Branch = { next: undefined, plan: undefined };
  private size = 0;

  planFor(filters: readonly Filter[], outputs: readonly PlanField[], outputBytes: number): Plan {
    if (this.size > MAX_PLANS) this.clear();
    let branch = this.root;
    for (const filter of filters)
      for (const { field } of filter.fields) branch = follow(branch, field);
    branch = follow(branch, outputBytes);
    for (const field of outputs) branch = follow(branch, field);
    if (!branch.plan) {
      branch.plan = compilePlan(filters, outputs, outputBytes);
      this.size++;
    }
    return branch.plan;
  }

  private clear(): void {
    this.root = { next: undefined, plan: undefined };
    this.size = 0;
  }
}

function follow(branch: Branch, step: PlanField | number): Branch {
  branch.next ??= new Map();
  let next = branch.next.get(step);
  if (!next) {
    next = { next: undefined, plan: undefined };
    branch.next.set(step, next);
  }
  return next;
}
