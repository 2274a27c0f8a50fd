package dev.catena;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.library.Countdown;
import dev.catena.name.Names;
import dev.catena.resolve.Answer;
import dev.catena.wire.Records;
import java.time.Duration;
import java.util.List;
import org.xbill.DNS.Record;

/**
 * The records of one name and type: at least one. Thread-safe, and unchanging except that its TTLs
 * count down.
 */
public final class DnsRecords {
  private final Answer answer;
  private final Countdown countdown;

  DnsRecords(Answer answer, Ticker ticker) {
    this.answer = answer;
    this.countdown = new Countdown(answer.lifetime(), ticker);
  }

  /** {@return the name that holds the records, after the search list and aliases, with its dot} */
  public String canonicalName() {
    return Names.text(answer.canonicalName());
  }

  /** {@return the records, each with the TTL that is left now} */
  public List<Record> records() {
    long ttl = ttl().toSeconds();
    return answer.records().stream().map(record -> Records.withTtl(record, ttl)).toList();
  }

  /**
   * {@return those of the records that are of a class, such as {@code SRVRecord.class}}
   *
   * @param <R> dnsjava's class for the type that was looked up
   * @param type that class
   */
  public <R extends Record> List<R> records(Class<R> type) {
    return records().stream().filter(type::isInstance).map(type::cast).toList();
  }

  /** {@return the whole seconds left now: the least of the records and the aliases} */
  public Duration ttl() {
    return countdown.left();
  }

  /** {@return the weakest status of the records and the aliases that led to them} */
  public DnssecStatus dnssec() {
    return DnssecStatus.of(answer.security());
  }

  /** {@return the records as in a zone file, for people} */
  @Override
  public String toString() {
    long ttl = ttl().toSeconds();
    return answer.records().stream().map(record -> Records.text(record, ttl)).toList().toString();
  }
}
