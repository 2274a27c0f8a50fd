package dev.catena.it.dnssec;

import dev.catena.it.dnssec.TestZone.Signing;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Request;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.xbill.DNS.ExtendedFlags;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/**
 * A signed root, the opt-out zone tld, and zone.tld with a signed and an unsigned child. Each has a
 * server of its own, and one more server answers for them all, as a resolver does.
 */
final class SignedTree implements AutoCloseable {
  /** Sees every response on its way, and returns the one to send. */
  @FunctionalInterface
  interface Wire {
    Message carry(Request request, Message genuine) throws Exception;
  }

  private static final String RESOLVER = "127.57.0.9";

  /** Every address is on loopback, since a forged referral can make any host a name server. */
  private static final String[] RECORDS = {
    "@ A 127.57.1.10",
    "www A 127.57.1.1",
    "www TXT hello",
    "www MX 10 Mail",
    "mail A 127.57.1.25",
    "mail A 127.57.1.26",
    "alias CNAME www",
    "*.wild A 127.57.1.2",
    "real.wild A 127.57.1.3",
    "real.wild TXT real",
    "a.b.wild A 127.57.1.5",
    "*.named CNAME mail",
    "own.named A 127.57.1.6",
    "a.b.deep A 127.57.1.4",
    "a.*.star A 127.57.1.7"
  };

  final TestZone root = new TestZone(".", "127.57.0.1", Signing.NSEC);
  final TestZone tld = new TestZone("tld.", "127.57.0.2", Signing.OPT_OUT);
  final TestZone zone;
  final TestZone signed;
  final TestZone unsigned = new TestZone("unsigned.zone.tld.", "127.57.0.5", Signing.NONE, RECORDS);
  final List<TestZone> zones;
  volatile Wire wire = (request, genuine) -> genuine;

  private final Path folder;
  private final List<FakeServer> servers = new ArrayList<>();

  /** Makes the zones, to which a test may add records before it starts them. */
  SignedTree(Signing signing, Path folder) {
    this.folder = folder;
    zone = new TestZone("zone.tld.", "127.57.0.3", signing, RECORDS);
    signed = new TestZone("signed.zone.tld.", "127.57.0.4", signing, RECORDS);
    zones = List.of(root, tld, zone, signed, unsigned);
    root.delegate(tld);
    tld.delegate(zone);
    zone.delegate(signed);
    zone.delegate(unsigned);
  }

  SignedTree start(Duration validity) throws IOException {
    zones.forEach(each -> each.sign(Instant.now().plus(validity)));
    Files.writeString(folder.resolve("hints"), ". NS ns.\nns. A " + root.address + "\n");
    Files.writeString(anchors(), root.key.ds() + "\n");
    for (int tries = 1; servers.size() <= zones.size(); tries++) {
      close();
      servers.add(
          FakeServer.start(
              RESOLVER, request -> request.send(wire.carry(request, resolve(request)))));
      try {
        for (TestZone each : zones) {
          InetSocketAddress address = new InetSocketAddress(Addresses.parse(each.address), port());
          servers.add(
              new FakeServer(
                  address, request -> request.send(wire.carry(request, answer(each, request)))));
        }
      } catch (BindException e) {
        Prerequisites.require(tries < 20, "cannot listen on 127.57.0.0/24: " + e.getMessage());
      }
    }
    return this;
  }

  Path anchors() {
    return folder.resolve("anchors");
  }

  /** Returns the settings, by name, of a resolver that validates this tree. */
  Map<String, String> settings(boolean forwarding) {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "dnssec",
                "true",
                "trust-anchors",
                anchors().toString(),
                "root-hints",
                folder.resolve("hints").toString(),
                "upstream-port",
                Integer.toString(port())));
    if (forwarding) {
      settings.put("forward", RESOLVER + ":" + port());
    }
    return settings;
  }

  /** Returns the zone that holds the answer to a question. */
  TestZone holderOf(Name name, int type) {
    return zones.stream()
        .filter(each -> name.subdomain(each.apex) && each.cutAbove(name, type) == null)
        .findFirst()
        .orElseThrow();
  }

  @Override
  public void close() {
    servers.forEach(FakeServer::close);
    servers.clear();
  }

  private int port() {
    return servers.getFirst().address().getPort();
  }

  private Message resolve(Request request) {
    Message response = answer(holderOf(request.name(), request.type()), request);
    response.getHeader().unsetFlag(Flags.AA);
    response.getHeader().setFlag(Flags.RA);
    return response;
  }

  private static Message answer(TestZone zone, Request request) {
    if (!request.name().subdomain(zone.apex)) {
      return request.blank(Rcode.REFUSED);
    }
    Message response = request.blank(Rcode.NOERROR);
    zone.answer(request.name(), request.type(), response);
    OPTRecord opt = request.message().getOPT();
    for (int section : List.of(Section.ANSWER, Section.AUTHORITY)) {
      for (Record record : List.copyOf(response.getSection(section))) {
        boolean dnssec = Set.of(Type.RRSIG, Type.NSEC, Type.NSEC3).contains(record.getType());
        if (dnssec && (opt == null || (opt.getFlags() & ExtendedFlags.DO) == 0)) {
          response.removeRecord(record, section);
        }
      }
    }
    return response;
  }
}
