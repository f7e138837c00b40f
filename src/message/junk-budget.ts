/** The bytes that may be checked in vain: this many at first, and more for each byte of input. */
const FREE_BYTES = 2 ** 24;
export const BYTES_PER_BYTE = 1024;

/**
 * Counts the bytes that a caller's functions have looked at in junk. Each offset there can claim a message of
 * `maxSize` bytes, so with no limit the time would be quadratic.
 */
export class JunkBudget {
  private spent = 0;
  /** Where the furthest of those bytes ends. Unlike the bytes received, it does not depend on the chunks. */
  private reach = 0;

  get isSpent(): boolean {
    return this.spent > FREE_BYTES + BYTES_PER_BYTE * this.reach;
  }

  charge(byteOffset: number, length: number): void {
    this.spent += length;
    this.reach = Math.max(this.reach, byteOffset + length);
  }
}
