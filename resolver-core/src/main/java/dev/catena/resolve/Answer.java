package dev.catena.resolve;

import dev.catena.cache.Alias;
import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.Lifetime;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Security;
import dev.catena.lookup.Origin;
import java.util.List;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/**
 * The answer to one question.
 *
 * @param aliases the steps from the name that was asked to the outcome's. If a CNAME question meets
 *     a DNAME, the outcome is the CNAME derived by the last of them.
 * @param origin the most remote place that any part came from
 */
public record Answer(Question question, List<Alias> aliases, Fact outcome, Origin origin) {
  /** Returns the name at the end of the aliases. */
  public Name canonicalName() {
    return outcome.question().name();
  }

  /** Returns the records, or none for a negative answer. */
  public List<Record> records() {
    return outcome instanceof RecordSet set ? set.records() : List.of();
  }

  public boolean isFound() {
    return outcome instanceof RecordSet;
  }

  public boolean isNameError() {
    return outcome instanceof Denial denial && denial.nameError();
  }

  /** Returns the least lifetime of the outcome and the aliases. */
  public Lifetime lifetime() {
    Lifetime lifetime = outcome.lifetime();
    for (Alias alias : aliases) {
      lifetime = lifetime.and(alias.source().lifetime());
    }
    return lifetime;
  }

  /** Returns the weakest status of the outcome and the aliases. */
  public Security security() {
    Security security = outcome.security();
    for (Alias alias : aliases) {
      security = security.and(alias.source().security());
    }
    return security;
  }
}
