package dev.catena.source;

import dev.catena.cache.Delegation;

/** The kinds of reply that RFC 1034, section 5.3.3, step 4 tells apart. */
public sealed interface Response {
  /**
   * Records, an alias or a denial.
   *
   * @param sections all that the reply held within its bailiwick
   */
  record Answered(Reply reply, Scrubbed sections) implements Response {}

  /** A delegation to a zone closer to the name. */
  record Referral(Delegation delegation) implements Response {}

  /**
   * Nothing to go on.
   *
   * @param recursive whether this looks like a resolver, which might answer if asked to recurse
   */
  record Useless(String why, boolean recursive) implements Response {}
}
