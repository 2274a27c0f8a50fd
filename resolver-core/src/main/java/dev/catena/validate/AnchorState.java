package dev.catena.validate;

import dev.catena.config.InputException;
import dev.catena.config.TextFile;
import dev.catena.config.Values;
import dev.catena.config.WholeFile;
import dev.catena.name.Escapes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.DSRecord;
import org.xbill.DNS.Name;

/**
 * The content of the {@code trust-anchor-state} file. docs/dnssec.md describes the format.
 *
 * @param anchors the configured anchors from which the keys were learnt
 */
record AnchorState(List<DSRecord> anchors, List<TrackedKey> keys) {
  private static final String HEAD = "catena-trust-anchor-state";
  private static final int VERSION = 1;
  private static final String CURE =
      "; restore the file, or delete it to start again from the configured anchors";

  enum Status {
    PENDING,
    VALID,
    REVOKED
  }

  /**
   * One key of the root.
   *
   * @param since when it took on its status
   * @param key as it was before any revocation
   */
  record TrackedKey(Status status, Instant since, DNSKEYRecord key) {}

  /** Reads the file, or throws an {@link InputException}. */
  static AnchorState read(Path file) {
    List<DSRecord> anchors = new ArrayList<>();
    List<TrackedKey> keys = new ArrayList<>();
    List<String> lines =
        TextFile.read(file).toLowerCase(Locale.ROOT).lines().map(String::strip).toList();
    boolean started = false;
    String checksum = null;
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).isEmpty() || lines.get(i).startsWith(";")) {
        continue;
      }
      List<String> words = List.of(lines.get(i).split("\\s+", -1));
      if (!started) {
        checkHead(words, file, i + 1);
        started = true;
        continue;
      }
      try {
        switch (words.getFirst()) {
          case "anchor" ->
              anchors.add(
                  new DSRecord(
                      Name.root,
                      DClass.IN,
                      0,
                      number(words, 1),
                      number(words, 2),
                      number(words, 3),
                      octets(words, 4)));
          case "checksum" -> checksum = words.get(1);
          default -> keys.add(keyIn(words));
        }
      } catch (IllegalArgumentException | IndexOutOfBoundsException | DateTimeException e) {
        throw InputException.at(
            file, i + 1, "this line of the trust anchor state is damaged" + CURE);
      }
    }
    AnchorState state = new AnchorState(List.copyOf(anchors), List.copyOf(keys));
    if (!checksumOf(state.body()).equals(checksum)) {
      throw new InputException(
          file
              + ": the trust anchor state is "
              + (checksum == null ? "cut short" : "damaged (wrong checksum)")
              + CURE);
    }
    return state;
  }

  void write(Path file) throws IOException {
    String body = body();
    String text =
        "; Catena keeps this file (RFC 5011). Do not edit it.\n"
            + body
            + "checksum "
            + checksumOf(body)
            + "\n";
    WholeFile.replace(file, out -> out.write(text.getBytes(StandardCharsets.US_ASCII)));
  }

  private String body() {
    StringBuilder text = new StringBuilder(HEAD + " " + VERSION + "\n");
    for (DSRecord ds : anchors) {
      text.append(
          line("anchor", ds.getFootprint(), ds.getAlgorithm(), ds.getDigestID(), ds.getDigest()));
    }
    for (TrackedKey each : keys) {
      DNSKEYRecord key = each.key();
      text.append(
          line(
              Values.text(each.status()) + " " + each.since(),
              key.getFlags(),
              key.getProtocol(),
              key.getAlgorithm(),
              key.getKey()));
    }
    return text.toString();
  }

  private static String line(String start, int first, int second, int third, byte[] octets) {
    return start
        + " "
        + first
        + " "
        + second
        + " "
        + third
        + " "
        + HexFormat.of().formatHex(octets)
        + "\n";
  }

  private static void checkHead(List<String> words, Path file, int line) {
    if (words.size() != 2 || !words.getFirst().equals(HEAD)) {
      throw InputException.at(
          file,
          line,
          "not a trust anchor state that Catena wrote; name a new file, and give anchors with trust-anchors");
    }
    if (!words.get(1).equals(Integer.toString(VERSION))) {
      throw InputException.at(
          file,
          line,
          "this release reads version "
              + VERSION
              + " of the trust anchor state, not "
              + Escapes.quote(words.get(1)));
    }
  }

  private static TrackedKey keyIn(List<String> words) {
    return new TrackedKey(
        Values.choice(Status.class).apply(words.getFirst()),
        Instant.parse(words.get(1).toUpperCase(Locale.ROOT)),
        new DNSKEYRecord(
            Name.root,
            DClass.IN,
            0,
            number(words, 2),
            number(words, 3),
            number(words, 4),
            octets(words, 5)));
  }

  private static int number(List<String> words, int index) {
    return Integer.parseInt(words.get(index));
  }

  private static byte[] octets(List<String> words, int index) {
    return HexFormat.of().parseHex(words.get(index));
  }

  private static String checksumOf(String body) {
    CRC32 crc = new CRC32();
    crc.update(body.getBytes(StandardCharsets.US_ASCII));
    return HexFormat.of().toHexDigits((int) crc.getValue());
  }
}
