package dev.catena.mongodb;

import com.mongodb.spi.dns.DnsClient;
import com.mongodb.spi.dns.DnsException;
import com.mongodb.spi.dns.DnsWithResponseCodeException;
import dev.catena.Catena;
import dev.catena.LookupException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;

/**
 * Finds the SRV and TXT records behind a {@code mongodb+srv://} URL. The driver uses Catena as soon
 * as this jar is on its class path, so make one only to choose the instance.
 */
public final class CatenaDnsClient implements DnsClient {
  private final Catena catena;

  /**
   * Creates a client for {@code MongoClientSettings.Builder.dnsClient} and {@code
   * ConnectionString}.
   *
   * @param catena the instance to ask
   */
  public CatenaDnsClient(Catena catena) {
    this.catena = Objects.requireNonNull(catena);
  }

  @Override
  public List<String> getResourceRecordData(String name, String type) {
    try {
      // As in the driver's own client, no search list applies.
      String absolute = name.endsWith(".") ? name : name + ".";
      return catena.records(absolute, Type.value(type)).records().stream()
          .map(CatenaDnsClient::text)
          .toList();
    } catch (LookupException e) {
      return switch (e.reason()) {
        case NO_DATA -> List.of();
        case NO_SUCH_NAME ->
            throw new DnsWithResponseCodeException(e.getMessage(), Rcode.NXDOMAIN, e);
        default -> throw new DnsException(e.getMessage(), e);
      };
    } catch (IllegalArgumentException e) {
      throw new DnsException(e.getMessage(), e);
    }
  }

  /** The driver wants the strings of a TXT record joined, and without quotes. */
  private static String text(Record record) {
    return record instanceof TXTRecord txt
        ? txt.getStringsAsByteArrays().stream()
            .map(octets -> new String(octets, StandardCharsets.UTF_8))
            .collect(Collectors.joining())
        : record.rdataToString();
  }
}
