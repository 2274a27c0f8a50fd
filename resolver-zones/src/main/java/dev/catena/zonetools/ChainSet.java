package dev.catena.zonetools;

import dev.catena.cache.Alias;
import dev.catena.cache.ChainLink;
import dev.catena.cache.Prefix;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Trust;
import dev.catena.cache.Verdict;
import dev.catena.chain.Assembly;
import dev.catena.engine.Engine;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Origin;
import dev.catena.resolve.Answer;
import dev.catena.wire.A6;
import dev.catena.wire.Addresses;
import dev.catena.zone.Zone;
import dev.catena.zone.ZoneFile;
import dev.catena.zone.ZoneFile.Entry;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** An RRset at which chains start: a name's A6 records, or its AAAA records if any is chained. */
record ChainSet(Zone zone, Question question, List<Entry> entries) {
  /** Returns those of one zone, with its glue but without what a DNAME hides. */
  static List<ChainSet> in(Workspace workspace, ZoneFile file) {
    if (!Workspace.hasLinks(file)) {
      return List.of();
    }
    Map<Question, List<Entry>> sets = new LinkedHashMap<>();
    for (Entry entry : file.entries()) {
      if ((entry.type() == Type.A6 || entry.type() == Type.AAAA)
          && workspace.dnameAbove(file, entry) == null) {
        sets.computeIfAbsent(
                new Question(entry.record().getName(), entry.type()), key -> new ArrayList<>())
            .add(entry);
      }
    }
    List<ChainSet> chains = new ArrayList<>();
    sets.forEach(
        (question, entries) -> {
          if (entries.stream().anyMatch(Entry::isLink)) {
            chains.add(new ChainSet(workspace.zones().zone(file.origin()), question, entries));
          }
        });
    return chains;
  }

  Name owner() {
    return question.name();
  }

  Entry first() {
    return entries.getFirst();
  }

  Entry entryOf(Record record) {
    return entries.stream().filter(e -> e.record().equals(record)).findFirst().orElseThrow();
  }

  /** Returns the owner's ordinary AAAA records, which should repeat what the A6 chains form. */
  List<Record> plainAaaa() {
    List<Record> aaaa = zone.written(owner(), Type.AAAA);
    return aaaa.stream().anyMatch(A6::isChainedAaaa) ? List.of() : aaaa;
  }

  /** Follows the chains from the records as written, so that glue is followed too. */
  Assembly assemble(Engine engine) throws LookupFailure {
    List<Record> records = zone.written(owner(), question.type());
    RecordSet set =
        new RecordSet(
            question,
            records,
            List.of(),
            List.of(),
            Trust.AUTHORITATIVE,
            engine.caches().policy().local(records.getFirst().getTTL()),
            Verdict.UNCHECKED);
    Answer answer = new Answer(question, List.of(), set, Origin.LOCAL_ZONE);
    return engine.assemble(answer, engine.begin());
  }

  static List<InetAddress> addresses(Assembly assembly) {
    return assembly.addresses().stream().map(a -> Addresses.of(a.high(), a.low())).toList();
  }

  /**
   * Returns the least TTL, as published and not as counted down, of all that forms the addresses.
   */
  static long leastTtl(Assembly assembly) {
    long least = Long.MAX_VALUE;
    for (Prefix address : assembly.addresses()) {
      for (ChainLink link : address.chain()) {
        least = Math.min(least, link.record().getTTL());
        for (Alias alias : link.aliases()) {
          least = Math.min(least, alias.source().records().getFirst().getTTL());
        }
      }
    }
    return least;
  }
}
