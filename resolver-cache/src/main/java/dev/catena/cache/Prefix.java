package dev.catena.cache;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The leading bits that one complete chain gives, the others being zero. Chains share their tails.
 *
 * @param link the chain's first record
 * @param rest the prefix that the link builds on, or null if the link ends the chain
 * @param depth the number of records in the chain
 * @param aliases the number of aliases in it
 * @param lifetime the least of the whole chain
 * @param security the weakest of the whole chain
 */
public record Prefix(
    long high,
    long low,
    ChainLink link,
    @Nullable Prefix rest,
    int depth,
    int aliases,
    Lifetime lifetime,
    Security security) {

  /** Returns the records from the first to the one that ends the chain. */
  public List<ChainLink> chain() {
    List<ChainLink> links = new ArrayList<>(depth);
    for (Prefix at = this; at != null; at = at.rest) {
      links.add(at.link);
    }
    return links;
  }
}
