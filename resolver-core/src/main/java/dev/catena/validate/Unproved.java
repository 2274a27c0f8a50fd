package dev.catena.validate;

import dev.catena.cache.Question;
import dev.catena.cache.Verdict;
import dev.catena.name.Names;

/** A signature or a proof does not hold. Whatever needed it is bogus. */
final class Unproved extends Exception {
  private static final long serialVersionUID = 1L;

  private final transient Verdict.Bogus verdict;
  private final boolean inherited;

  /**
   * Creates the failure of a question's own records.
   *
   * @param extendedError the RFC 8914 code
   */
  Unproved(Question question, int extendedError, String why) {
    this(
        new Verdict.Bogus(
            extendedError, Names.text(question.name(), question.type()) + " is bogus: " + why),
        false);
  }

  private Unproved(Verdict.Bogus verdict, boolean inherited) {
    super(verdict.reason(), null, false, false);
    this.verdict = verdict;
    this.inherited = inherited;
  }

  /** Creates the failure of all that depends on a bogus link of the chain of trust. */
  static Unproved below(Verdict.Bogus link) {
    return new Unproved(link, true);
  }

  Verdict.Bogus verdict() {
    return verdict;
  }

  /** Returns whether the fault lies further up, so that no other copy of the data would do. */
  boolean isInherited() {
    return inherited;
  }
}
