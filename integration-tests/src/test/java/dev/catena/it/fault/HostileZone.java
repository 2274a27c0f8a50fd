package dev.catena.it.fault;

import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Request;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A hierarchy in which evil.example makes up its replies, beside an honest victim.example. */
final class HostileZone implements AutoCloseable {
  static final String VICTIM = "127.0.0.3";
  static final String EVIL = "127.0.0.4";

  /** A server with a false victim.example, to which nothing honest leads. */
  static final String IMPOSTOR = "127.0.0.66";

  private static final int ANSWER_COUNT = 6;
  private static final short NAME_OF_QUESTION = (short) 0xc00c;

  final Hierarchy servers;

  HostileZone() throws IOException {
    servers =
        Hierarchy.of(
            Hierarchy.zone(
                "127.0.0.2",
                ".",
                "@ NS a.root-servers.net.",
                "victim.example. NS ns.victim.example.",
                "ns.victim.example. A " + VICTIM,
                "glueless.test. NS ns2.victim.example.",
                "evil.example. NS ns.evil.example.",
                "ns.evil.example. A " + EVIL),
            Hierarchy.zone(
                VICTIM,
                "victim.example.",
                "@ NS ns",
                "ns A " + VICTIM,
                "ns2 A " + VICTIM,
                "www A 192.0.2.1",
                "www A6 64 ::1 lan",
                "lan A6 0 2001:db8::"),
            Hierarchy.zone(VICTIM, "glueless.test.", "@ NS ns2.victim.example.", "www A 192.0.2.2"),
            Hierarchy.zone(EVIL, "evil.example.", "@ NS ns", "ns A " + EVIL),
            Hierarchy.zone(IMPOSTOR, "victim.example.", "@ NS ns", "* A " + Fault.LIE),
            Hierarchy.zone(IMPOSTOR, "glueless.test.", "@ NS ns", "* A " + Fault.LIE));
  }

  /** Returns the flags that iterate, or else forward each zone to its own server. */
  List<String> flags(boolean forwarding) {
    List<String> flags = new ArrayList<>(servers.flags());
    // A6 alone gets full tries, and with the long deadline only a limit can end a lookup.
    flags.addAll(List.of("--ipv6-order", "a6-only", "--timeout", "60s"));
    if (forwarding) {
      flags.addAll(List.of("--forward", "evil.example=" + EVIL + ":" + servers.port()));
      flags.addAll(List.of("--forward", "victim.example=" + VICTIM + ":" + servers.port()));
    }
    return flags;
  }

  /**
   * Makes the evil server reply with records, each written {@code owner ttl type data} behind its
   * section: AN, AU or AD. A reply with no answer that names servers is a referral.
   */
  void reply(Function<Request, List<String>> lines) {
    servers.behave(EVIL, (request, normal) -> request.send(compose(request, lines.apply(request))));
  }

  /** Makes it answer over TCP with a set of A6 data, too large to go through text quickly. */
  void replyInBulk(int count, BiFunction<Request, Integer, byte[]> data) {
    servers.behave(
        EVIL,
        (request, normal) -> {
          Message head = request.blank(Rcode.NOERROR);
          if (!request.tcp()) {
            head.getHeader().setFlag(Flags.TC);
            request.send(head);
            return;
          }
          head.removeAllRecords(Section.ADDITIONAL);
          ByteBuffer wire = ByteBuffer.allocate(65_535).put(head.toWire());
          wire.putShort(ANSWER_COUNT, (short) count);
          for (int i = 0; i < count; i++) {
            byte[] octets = data.apply(request, i);
            wire.putShort(NAME_OF_QUESTION).putShort((short) Type.A6).putShort((short) DClass.IN);
            wire.putInt(3600).putShort((short) octets.length).put(octets);
          }
          request.send(Arrays.copyOf(wire.array(), wire.position()));
        });
  }

  @Override
  public void close() throws IOException {
    servers.close();
  }

  private static Message compose(Request request, List<String> lines) {
    Message reply = request.blank(Rcode.NOERROR);
    for (String line : lines) {
      int section = Section.ANSWER + List.of("AN", "AU", "AD").indexOf(line.substring(0, 2));
      reply.addRecord(Request.record(line.substring(3)), section);
    }
    if (reply.getSection(Section.ANSWER).isEmpty()
        && lines.stream().anyMatch(line -> line.contains(" NS "))) {
      reply.getHeader().unsetFlag(Flags.AA);
    }
    return reply;
  }
}
