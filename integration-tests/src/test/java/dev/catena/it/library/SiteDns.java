package dev.catena.it.library;

import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Request;
import dev.catena.name.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/**
 * A site's recursive server, which answers from a list of records. A label in the question makes it
 * misbehave: servfail, refused, silent, drop-aaaa, drop-a6 or cname-only.
 */
public final class SiteDns implements FakeServer.Handler {
  private static final Record SOA = Request.record(". 60 SOA ns.test. admin.test. 1 1 1 1 60");
  private static final int MOST_ALIASES = 8;

  private final Queue<Request> log = new ConcurrentLinkedQueue<>();
  private volatile List<Record> records = List.of();

  /** Creates a server of records written as {@code owner ttl type data}, one a line. */
  public SiteDns(String lines) {
    serve(lines);
  }

  public void serve(String lines) {
    records = lines.lines().filter(line -> !line.isBlank()).map(Request::record).toList();
  }

  /** Returns the queries received since the last call. */
  List<Request> takeRequests() {
    List<Request> taken = new ArrayList<>();
    for (Request request = log.poll(); request != null; request = log.poll()) {
      taken.add(request);
    }
    return taken;
  }

  /** Returns the names that those asked about, each once, in order. */
  List<String> takeNames() {
    return takeRequests().stream().map(each -> Names.text(each.name())).distinct().toList();
  }

  @Override
  public void handle(Request request) {
    log.add(request);
    List<String> labels =
        List.of(Names.text(request.name()).toLowerCase(Locale.ROOT).split("\\.", -1));
    if (labels.contains("silent")
        || labels.contains("drop-" + Type.string(request.type()).toLowerCase(Locale.ROOT))) {
      return;
    }
    Message reply = request.blank(Rcode.NOERROR);
    reply.getHeader().unsetFlag(Flags.AA);
    reply.getHeader().setFlag(Flags.RD);
    reply.getHeader().setFlag(Flags.RA);
    if (labels.contains("servfail") || labels.contains("refused")) {
      reply.getHeader().setRcode(labels.contains("refused") ? Rcode.REFUSED : Rcode.SERVFAIL);
    } else {
      answer(request, labels.contains("cname-only"), reply);
    }
    request.send(reply);
  }

  private void answer(Request request, boolean stopAtAlias, Message reply) {
    Name name = request.name();
    for (int aliases = 0; aliases < MOST_ALIASES; aliases++) {
      List<Record> owned = ownedBy(name);
      if (owned.isEmpty() || !(owned.getFirst() instanceof CNAMERecord alias)) {
        owned.stream()
            .filter(record -> record.getType() == request.type())
            .forEach(record -> reply.addRecord(record, Section.ANSWER));
        if (owned.stream().noneMatch(record -> record.getType() == request.type())) {
          reply.getHeader().setRcode(owned.isEmpty() ? Rcode.NXDOMAIN : Rcode.NOERROR);
          reply.addRecord(SOA, Section.AUTHORITY);
        }
        return;
      }
      if (!reply.findRecord(alias)) {
        reply.addRecord(alias, Section.ANSWER);
      }
      if (stopAtAlias) {
        return;
      }
      name = alias.getTarget();
    }
  }

  private List<Record> ownedBy(Name name) {
    return records.stream()
        .filter(
            record ->
                record.getName().equals(name)
                    || (record.getName().isWild()
                        && Names.isBelow(name, Names.parent(record.getName()))))
        .map(record -> record.getName().isWild() ? record.withName(name) : record)
        .toList();
  }
}
