package dev.catena.host;

import dev.catena.cache.Lifetime;
import dev.catena.resolve.Answer;
import java.util.List;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;

/**
 * The names of an address.
 *
 * @param answer that of the spelling that found them, or else the first spelling's denial
 * @param lifetime how long the result holds, counting the denials that led to it
 */
public record ReverseAnswer(Answer answer, Lifetime lifetime) {
  public List<Name> names() {
    return answer.records().stream().map(record -> ((PTRRecord) record).getTarget()).toList();
  }
}
