package dev.catena.policy;

import dev.catena.cache.Alias;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.config.InputException;
import dev.catena.config.Setting;
import dev.catena.config.Values;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Escapes;
import dev.catena.name.Names;
import dev.catena.stage.ClientAnswer;
import dev.catena.stage.ClientQuery;
import dev.catena.stage.FeatureMeter;
import dev.catena.stage.Stage;
import dev.catena.zone.ZoneFile;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.ReverseMap;

/** Answers for the operator's own names, which need no zone and hide no other name. */
public final class LocalNames implements Stage {
  public static final Setting<Record> LOCAL_RECORD =
      Setting.list(
          "local-record",
          "RECORD",
          List.of(),
          LocalNames::parse,
          "Answer with this record, in zone syntax, such as 'nas.home.arpa A 192.168.1.5'. An"
              + " address gets a PTR record too.");

  private static final long DEFAULT_TTL = 300;

  private final Supplier<NameTable> table;
  private final LongAdder answers = new LongAdder();
  private final FeatureMeter meter;

  LocalNames(Supplier<NameTable> table, String meterName, String description) {
    this.table = table;
    meter = FeatureMeter.counter(meterName, description, answers);
  }

  /**
   * Returns the stage, or throws an {@link InputException} if the records contradict each other.
   */
  public static LocalNames of(List<Record> records, OwnFacts facts) {
    NameTable table = new NameTable(facts);
    records.forEach(table::add);
    for (Record record : records) {
      InetAddress address = addressToName(record);
      if (address != null) {
        table.addIfNewName(
            new PTRRecord(
                ReverseMap.fromAddress(address), DClass.IN, record.getTTL(), record.getName()));
      }
    }
    return new LocalNames(() -> table, "catena.local.answers", "Answers for own records");
  }

  @Override
  public ClientAnswer answer(ClientQuery query, LookupContext context, Next next)
      throws LookupFailure {
    ClientAnswer answer = next.answer(query, context);
    query.count(answers, table.get().find(query.question()) != null);
    return answer;
  }

  @Override
  public @Nullable Fact override(Question question, List<Alias> path) {
    return table.get().find(question);
  }

  @Override
  public List<FeatureMeter> meters() {
    return List.of(meter);
  }

  /** Returns the address that a record names. A sinkhole such as 127.0.0.1 keeps its own name. */
  private static @Nullable InetAddress addressToName(Record record) {
    InetAddress address = record.getName().isWild() ? null : AddressRemoval.wholeAddress(record);
    return address == null || address.isLoopbackAddress() || address.isAnyLocalAddress()
        ? null
        : address;
  }

  private static Record parse(String text) {
    List<Record> records = new ArrayList<>();
    if (!text.startsWith("$")) {
      try {
        ZoneFile.parseRecords(Path.of("record"), "$TTL " + DEFAULT_TTL + "\n" + text)
            .forEach(entry -> records.add(entry.record()));
      } catch (InputException e) {
        String cause = String.valueOf(e.getMessage()).replaceFirst("^record:\\d+:", "");
        throw new InputException(Escapes.quote(text) + ":" + cause, e);
      }
    }
    if (records.size() != 1) {
      throw Values.expected("one record, such as 'nas.home.arpa A 192.168.1.5'", text);
    }
    if (Names.depth(records.getFirst().getName()) == 0) {
      throw Values.expected("a record with a name of its own", text);
    }
    return records.getFirst();
  }
}
