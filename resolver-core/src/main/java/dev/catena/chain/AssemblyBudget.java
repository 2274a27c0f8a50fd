package dev.catena.chain;

import dev.catena.lookup.Limits;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;

/**
 * Bounds the memory and time of one assembly. The limits on queries and addresses do not do that
 * alone: a few large RRsets, each reached with many prefix lengths, make a very large graph.
 */
final class AssemblyBudget {
  /** The cost of a link, where a prefix costs 1: about the ratio of their sizes. */
  static final int LINK = 8;

  private static final int LEAST_UNITS = 1 << 16;

  private final LookupContext context;
  private final long units;
  private long spent;
  private long ticks;

  AssemblyBudget(LookupContext context) {
    Limits limits = context.limits();
    this.context = context;
    this.units = Math.max(LEAST_UNITS, 4L * limits.addresses() * limits.chainDepth());
  }

  /** Pays for links or prefixes that are kept. */
  void spend(int count) throws LookupFailure {
    spent += count;
    if (spent > units) {
      throw LookupFailure.limit("max-addresses", "the A6 chains have too many links and prefixes");
    }
  }

  /** Notes a step that keeps nothing, and now and then checks the deadline. */
  void tick() throws LookupFailure {
    if (++ticks % 65_536 == 0) {
      context.checkAlive();
    }
  }

  static LookupFailure tooDeep(LookupContext context) {
    return LookupFailure.limit(
        "max-chain-depth",
        "the A6 chain depth exceeds " + context.limits().chainDepth() + " records");
  }

  static LookupFailure tooMany(LookupContext context) {
    return LookupFailure.limit(
        "max-addresses",
        "the A6 chains form more than " + context.limits().addresses() + " addresses");
  }
}
