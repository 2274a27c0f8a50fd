package dev.catena.server.admin;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.catena.name.Names;
import dev.catena.reply.Reply;
import dev.catena.wire.WireInput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Header;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;

/**
 * Counts the names that are asked and blocked, and not who asked. Memory is bounded: when there are
 * too many names, Caffeine forgets the rarest. Thread-safe.
 */
public final class TopNames {
  private static final int MOST_KEPT = 5000;
  private static final int MOST_SHOWN = 10;

  record Entry(String name, long count) {}

  private final Cache<Name, AtomicLong> asked = newTally();
  private final Cache<Name, AtomicLong> blocked = newTally();

  /** Counts the name in a reply. A client that is refused must not be able to write on the page. */
  public void noteAsked(byte[] reply) {
    if (reply.length > Header.LENGTH && reply[5] == 1 && (reply[3] & 0xf) != Rcode.REFUSED) {
      try {
        byte[] question = Arrays.copyOfRange(reply, Header.LENGTH, reply.length);
        count(asked, new WireInput(question, false).name());
      } catch (IOException e) {
        throw new IllegalStateException("our own reply is unreadable", e);
      }
    }
  }

  public void noteIfBlocked(Name name, Reply reply) {
    if (reply.rcode() == Rcode.NXDOMAIN
        && reply.errors().stream()
            .anyMatch(error -> error.getErrorCode() == ExtendedErrorCodeOption.BLOCKED)) {
      count(blocked, name);
    }
  }

  List<Entry> mostAsked() {
    return top(asked);
  }

  List<Entry> mostBlocked() {
    return top(blocked);
  }

  private static Cache<Name, AtomicLong> newTally() {
    return Caffeine.newBuilder().executor(Runnable::run).maximumSize(MOST_KEPT).build();
  }

  private static void count(Cache<Name, AtomicLong> tally, Name name) {
    tally.get(name, unused -> new AtomicLong()).incrementAndGet();
  }

  private static List<Entry> top(Cache<Name, AtomicLong> tally) {
    return tally.asMap().entrySet().stream()
        .map(each -> Map.entry(each.getKey(), each.getValue().get()))
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(MOST_SHOWN)
        .map(each -> new Entry(Names.text(each.getKey()).toLowerCase(Locale.ROOT), each.getValue()))
        .toList();
  }
}
