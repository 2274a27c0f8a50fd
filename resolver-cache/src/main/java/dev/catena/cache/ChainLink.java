package dev.catena.cache;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/**
 * One A6 (or chained AAAA) record as a step of a chain. It supplies the address bits from {@code
 * prefixLength} up to, but not including, {@code bound}.
 *
 * @param name the name that was asked for; the record's owner, unless there are aliases
 * @param bound the prefix length of the record that led here, or 128 at the host
 * @param prefixName where the chain goes on, or null if it ends here
 * @param lifetime that of the record and the aliases together
 * @param security the weakest of the record and the aliases
 */
public record ChainLink(
    Name name,
    List<Alias> aliases,
    Record record,
    int prefixLength,
    int bound,
    @Nullable Name prefixName,
    Lifetime lifetime,
    Security security) {}
