package dev.catena.transport;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.name.Names;

/** How much depends on a question, which decides how hard it is pressed. */
public enum Stakes {
  /** It gets every try, and its fate tells how the server is doing. */
  FULL,
  /** An A6 question that stands in for AAAA. It gets the tries over UDP, and blames nobody. */
  SPARE,
  /**
   * Of a form that today's servers may reject or drop. It gets one short try, and blames nobody.
   */
  TENTATIVE;

  public static Stakes of(Question question, LookupContext context) {
    if (context.isProbe() || Names.hasBitString(question.name())) {
      return TENTATIVE;
    }
    return context.isSpare(question) ? SPARE : FULL;
  }
}
