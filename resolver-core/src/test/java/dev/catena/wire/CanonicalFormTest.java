package dev.catena.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

class CanonicalFormTest {
  @ParameterizedTest
  @CsvSource({
    "NS, Q.Q., q.q", "MX, 81 Q.Q., Qq.q", "SOA, Q. Q. 81 0 0 0 0, q.qQ", "SRV, 0 0 81 Q., Qq",
        "DNAME, Q., q", "RP, Q. Q., q.q",
    "NAPTR, 0 0 Q Q Q Q., Q.Q.Q.q", "A6, 120 ::51 Q., Qq", "NSEC, Q., Q", "HTTPS, 1 Q., Q",
        "SVCB, 1 Q., Q", "TXT, Q, Q",
  })
  void onlyTheNamesInTheOlderTypesAreLowered(String type, String text, String letters)
      throws IOException {
    Name owner = Name.fromConstantString("Q.");
    Record record = Record.fromString(owner, Type.value(type), DClass.IN, 0, text, Name.root);
    RRSIGRecord signature =
        new RRSIGRecord(
            owner,
            DClass.IN,
            0,
            record.getType(),
            8,
            0,
            Instant.EPOCH,
            Instant.EPOCH,
            0,
            owner,
            new byte[1]);

    byte[] signed = CanonicalForm.signedData(signature, owner, List.of(record, record));

    // The signer's name and the owner's come first, and the record counts once.
    assertThat(new String(signed, StandardCharsets.ISO_8859_1).replaceAll("[^Qq]", ""))
        .isEqualTo("qq" + letters.replace(".", ""));
  }
}
