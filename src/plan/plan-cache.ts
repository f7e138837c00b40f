import type { PlanField } from "./field.js";
import type { Filter } from "./filter.js";
import { compilePlan, type Plan } from "./plan.js";

/** Programs ask few kinds of question, so this is reached only by one that makes them up. */
const MAX_PLANS = 64;

/** The plans for the fields of one type, by the shape of their question: which fields it reads, and where. */
export class PlanCache {
  private readonly numbers: ReadonlyMap<PlanField, number>;
  private readonly plans = new Map<string, Plan>();

  constructor(fields: readonly PlanField[]) {
    this.numbers = new Map(fields.map((field, number) => [field, number]));
  }

  planFor(filters: readonly Filter[], outputs: readonly PlanField[], outputBytes: number): Plan {
    let shape = `${outputBytes}`;
    for (const filter of filters) {
      for (const { field } of filter.fields) shape += `?${this.numbers.get(field)}`;
    }
    for (const field of outputs) shape += `>${this.numbers.get(field)}`;
    return this.plans.get(shape) ?? this.keep(shape, compilePlan(filters, outputs, outputBytes));
  }

  private keep(shape: string, plan: Plan): Plan {
    if (this.plans.size === MAX_PLANS) this.plans.clear();
    this.plans.set(shape, plan);
    return plan;
  }
}
