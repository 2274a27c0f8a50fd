package dev.catena.it.kit;

import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;

/** Endless hosts, {@code h0}, {@code h1} and so on, each with an address that is its alone. */
public final class Numbered {
  private Numbered() {}

  public static String address(int number) {
    return "10." + (number >> 16 & 0xff) + "." + (number >> 8 & 0xff) + "." + (number & 0xff);
  }

  /** Returns the number in the first label of the question. */
  public static int of(Request request) {
    return Integer.parseInt(request.name().getLabelString(0).substring(1));
  }

  /** Returns the reply to an A question. It does for an authority and for a resolver. */
  public static Message reply(Request request) {
    return reply(request, address(of(request)));
  }

  public static Message reply(Request request, String address) {
    Message reply = request.blank(Rcode.NOERROR);
    reply.getHeader().setFlag(Flags.RA);
    reply.addRecord(Request.record(request.name() + " 300 A " + address), Section.ANSWER);
    return reply;
  }
}
