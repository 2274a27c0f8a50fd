package dev.catena.cache;

import java.net.InetAddress;
import java.util.List;
import org.xbill.DNS.Name;

/** A name server, with the addresses that came beside its NS record. */
public record NameServer(Name name, List<InetAddress> glue) {}
