package dev.catena.source;

import dev.catena.cache.Delegation;
import dev.catena.cache.Fact;
import org.jspecify.annotations.Nullable;

/** The kinds of reply that RFC 1034, section 5.3.3, step 4 tells apart. */
public sealed interface ResponseKind {
  /**
   * Records, an alias or a denial.
   *
   * @param sections all that the reply held within its bailiwick
   */
  record Answered(PartialAnswer answer, ScrubbedResponse sections) implements ResponseKind {}

  /**
   * A delegation to a zone closer to the name.
   *
   * @param signers the child's DS set, or the proof that it has none, if a signed parent sent it
   */
  record Referral(Delegation delegation, @Nullable Fact signers) implements ResponseKind {}

  /**
   * Nothing to go on.
   *
   * @param recursive whether this looks like a resolver, which might answer if asked to recurse
   * @param extendedError the server's own code for why (RFC 8914), if it gave one
   * @param lastResort what to make of the response if no other server does better
   */
  record Useless(
      String why,
      boolean recursive,
      @Nullable Integer extendedError,
      @Nullable PartialAnswer lastResort)
      implements ResponseKind {
    public Useless(String why, boolean recursive) {
      this(why, recursive, null, null);
    }

    public static Useless unlessAlone(String why, PartialAnswer lastResort) {
      return new Useless(why, false, null, lastResort);
    }
  }
}
