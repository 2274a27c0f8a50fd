package dev.catena.it.kit;

import dev.catena.name.Names;
import dev.catena.wire.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A query that a fake server received, and the means to reply to it any number of times. */
public record Request(
    InetSocketAddress server,
    InetSocketAddress client,
    boolean tcp,
    Message message,
    Consumer<byte[]> sink) {

  public Name name() {
    return message.getQuestion().getName();
  }

  public int type() {
    return message.getQuestion().getType();
  }

  /** Returns the question as, for example, {@code n.x.example. A6}. */
  public String question() {
    return Names.text(name(), type());
  }

  /** Returns an empty authoritative reply, for a test to fill. */
  public Message blank(int rcode) {
    Message reply = new Message(message.getHeader().getID());
    reply.getHeader().setFlag(Flags.QR);
    reply.getHeader().setFlag(Flags.AA);
    reply.getHeader().setRcode(rcode);
    reply.addRecord(message.getQuestion(), Section.QUESTION);
    if (message.getOPT() != null) {
      reply.addRecord(new OPTRecord(1232, 0, 0), Section.ADDITIONAL);
    }
    return reply;
  }

  /** Sends a reply, truncated to what the client can take. */
  public void send(Message reply) {
    OPTRecord opt = message.getOPT();
    sink.accept(Codec.encode(reply, tcp ? 65_535 : opt == null ? 512 : opt.getPayloadSize()));
  }

  /** Sends octets as they are; over TCP, behind their length. */
  public void send(byte[] octets) {
    sink.accept(octets);
  }

  /** Reads a record written as {@code owner ttl type data}, with absolute names. */
  public static Record record(String text) {
    String[] parts = text.split(" +", 4);
    try {
      return Record.fromString(
          Names.parse(parts[0]),
          Type.value(parts[2]),
          DClass.IN,
          Long.parseLong(parts[1]),
          parts[3],
          Name.root);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return question();
  }
}
