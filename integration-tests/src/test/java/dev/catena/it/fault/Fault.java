package dev.catena.it.fault;

import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Request;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** The ways in which a server misbehaves. A reply that must not be believed holds {@link #LIE}. */
enum Fault {
  DROPS_30_PERCENT(true),
  DELAYS(true),
  DUPLICATES(true),
  LIES_FIRST(true),
  TRUNCATES(true),
  WRONG_ID(false),
  WRONG_QUESTION(false),
  GARBAGE(false),
  SERVFAIL(false),
  TRUNCATES_EVEN_TCP(false),
  STALLS_TCP(false),
  TRICKLES_TCP(false),
  SILENT(false),
  DEAD(false);

  static final String LIE = "203.0.113.66";

  /** Whether the right answer can still be had from the server. */
  final boolean answers;

  Fault(boolean answers) {
    this.answers = answers;
  }

  /** Returns the behaviour. A dead server has none, and a trickle goes on in a {@link Trickler}. */
  Hierarchy.Behaviour behaviour(Random random) {
    return (request, normal) -> {
      switch (this) {
        case DROPS_30_PERCENT -> {
          if (request.tcp() || random.nextInt(100) >= 30) { // TCP resends what is lost.
            request.send(normal);
          }
        }
        case DELAYS -> {
          Thread.sleep(random.nextInt(700));
          request.send(normal);
        }
        case DUPLICATES -> {
          request.send(normal);
          request.send(normal);
          request.send(Numbered.reply(request, LIE));
        }
        case LIES_FIRST -> {
          request.send(wrongId(request, random));
          request.send(wrongQuestion(request, random));
          request.send(noise(random));
          request.send(normal);
        }
        case TRUNCATES -> request.send(request.tcp() ? normal : truncated(request));
        case WRONG_ID -> request.send(wrongId(request, random));
        case WRONG_QUESTION -> request.send(wrongQuestion(request, random));
        case GARBAGE -> request.send(random.nextBoolean() ? noise(random) : cutShort(request));
        case SERVFAIL -> request.send(request.blank(Rcode.SERVFAIL));
        case TRUNCATES_EVEN_TCP -> request.send(truncated(request));
        case STALLS_TCP, TRICKLES_TCP -> {
          if (!request.tcp()) {
            request.send(truncated(request));
          }
        }
        case SILENT, DEAD -> {}
      }
    };
  }

  static Message truncated(Request request) {
    Message reply = Numbered.reply(request, LIE);
    reply.getHeader().setFlag(Flags.TC);
    return reply;
  }

  private static byte[] wrongId(Request request, Random random) {
    ByteBuffer wire = ByteBuffer.wrap(Numbered.reply(request, LIE).toWire());
    return wire.putChar(0, (char) (wire.getChar(0) + 1 + random.nextInt(65_535))).array();
  }

  private static Message wrongQuestion(Request request, Random random) {
    Message reply = Numbered.reply(request, LIE);
    reply.removeAllRecords(Section.QUESTION);
    Name other = Name.fromConstantString("other.example.");
    switch (random.nextInt(4)) {
      case 0 -> reply.addRecord(Record.newRecord(other, Type.A, DClass.IN), Section.QUESTION);
      case 1 ->
          reply.addRecord(Record.newRecord(request.name(), Type.MX, DClass.IN), Section.QUESTION);
      case 2 ->
          reply.addRecord(Record.newRecord(request.name(), Type.A, DClass.CH), Section.QUESTION);
      default -> {} // No question at all.
    }
    return reply;
  }

  private static byte[] noise(Random random) {
    byte[] octets = new byte[random.nextInt(200)];
    random.nextBytes(octets);
    return octets;
  }

  /** Returns a reply with the right id and question, whose last record breaks off. */
  private static byte[] cutShort(Request request) {
    byte[] wire = Numbered.reply(request, LIE).toWire();
    return Arrays.copyOf(wire, wire.length - 3);
  }
}
