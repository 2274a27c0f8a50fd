package dev.catena.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;
import org.xbill.DNS.WireParseException;

/** A message is written as its flags, its three counts, and the names of its records. */
class LenientReaderTest {
  private static final Codec CODEC = new Codec(false);

  private static final Map<String, String> RECORDS =
      Map.ofEntries(
          Map.entry("A", "c00c 0001 0001 00000e10 0004 c0000201"),
          Map.entry("bad-A", "c00c 0001 0001 00000e10 0003 c00002"),
          Map.entry("cut-A", "c00c 0001 0001 00000e10 0004 c000"),
          Map.entry("forward-A", "c023 0001 0001 00000e10 0004 c0000201"),
          Map.entry("spelt-A", "016100 0001 0001 00000e10 0004 c0000202"),
          Map.entry("CNAME", "c00c 0005 0001 00000e10 0003 016200"),
          Map.entry("bad-CNAME", "c00c 0005 0001 00000e10 0002 c0ff"),
          Map.entry("NS", "c00c 0002 0001 00000e10 0003 016200"),
          Map.entry("bad-NS", "c00c 0002 0001 00000e10 0001 05"),
          Map.entry("SOA", "00 0006 0001 00000e10 0016 0000" + "00000001".repeat(5)),
          Map.entry("bad-SOA", "00 0006 0001 00000e10 0002 0000"),
          Map.entry("bad-RRSIG", "c00c 002e 0001 00000e10 0001 00"),
          Map.entry("DS", "c00c 002b 0001 00000e10 0006 0001 08 63 abcd"),
          Map.entry("bad-DS", "c00c 002b 0001 00000e10 0001 00"),
          Map.entry("A6", "016200 0026 0001 00000e10 0004 80 017000"),
          Map.entry("bad-A6", "016200 0026 0001 00000e10 0004 81 017000"),
          Map.entry("OPT", "00 0029 04d0 00008000 0000"),
          Map.entry("odd-OPT", "00 0029 04d0 00008000 000d 0008 0004 00000000 000a 0001 00"),
          Map.entry("overrun-OPT", "00 0029 04d0 00008000 0005 000c 0009 00"),
          Map.entry("cut-OPT", "00 0029 04d0 00008000 0020"),
          Map.entry("half-OPT", "00 0029 04d0"),
          Map.entry("junk", "ffffff"));

  private static byte[] message(String text) {
    String[] words = text.split(" +");
    StringBuilder hex = new StringBuilder("0001" + words[0] + "0001");
    words[1].chars().forEach(count -> hex.append("000").append((char) count));
    hex.append("016100 0001 0001");
    Arrays.stream(words).skip(2).map(RECORDS::get).forEach(hex::append);
    return hex(hex.toString());
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  private static String sections(Message message) {
    return IntStream.rangeClosed(Section.ANSWER, Section.ADDITIONAL)
        .mapToObj(
            section ->
                message.getSection(section).stream()
                    .map(record -> Type.string(record.getType()))
                    .collect(Collectors.joining(" ")))
        .collect(Collectors.joining("/"));
  }

  @ParameterizedTest
  @CsvSource({
    "8180 101 A, A//",
    "8180 133 A, A//",
    "8180 111 A OPT, A//OPT",
    "8180 100 A junk, A//",
    "8180 100 A OPT, A//",
    "8180 201 OPT A A, A A//OPT",
    "8180 200 OPT A A, A A//OPT",
    "8180 200 A OPT, A//OPT",
    "8180 110 A OPT, A//OPT",
    "8180 011 OPT SOA, /SOA/OPT",
    "8180 102 A OPT OPT, A//OPT",
    "8180 101 A odd-OPT, A//OPT",
    "8180 101 A overrun-OPT, A//OPT",
    "8180 101 A cut-OPT, A//OPT",
    "8180 200 forward-A spelt-A, A A//",
    "8180 200 A bad-RRSIG, A//",
    "8400 112 A bad-NS bad-A OPT, A//OPT",
    "8400 111 A NS junk, A/NS/",
    "8400 102 A A6 bad-A6, A//",
    "8400 102 A A6, A//",
    "8400 110 CNAME bad-SOA, CNAME//",
    "8400 010 bad-SOA, //",
    "8403 010 junk, //",
    "8180 010, //",
    "8000 021 NS bad-NS cut-A, /NS/",
    "8000 030 NS DS bad-DS, /NS/",
    "8000 030 NS DS, /NS/",
    "8380 200 A cut-A, //",
    "8182 111, //",
  })
  void aResponseKeepsWhatIsSound(String response, String kept) throws IOException {
    assertThat(sections(CODEC.decodeResponse(message(response)))).isEqualTo(kept);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "8180 200 A",
        "8180 201 A OPT",
        "8180 201 OPT A",
        "8180 210 A NS",
        "8180 200 A cut-A",
        "8180 200 A bad-A",
        "8180 200 A junk",
        "8180 210 CNAME bad-A SOA",
        "8180 110 bad-CNAME SOA",
        "8180 110 bad-RRSIG SOA",
        "8180 100",
        "8183 100",
        "8180 110 SOA",
        "8180 101 OPT",
        "8180 001 half-OPT",
        "8180 000 A",
        "8180 001 A OPT",
        "8180 001 OPT A",
        "8400 010 bad-NS",
        "8000 010",
        "8000 011 OPT",
      })
  void damageIsNeverTakenForAShorterSetOrADenial(String response) {
    assertThatThrownBy(() -> CODEC.decodeResponse(message(response)))
        .isInstanceOf(WireParseException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"8400 312 A A A NS A6 OPT", "8400 301 OPT A A A"})
  void aResponseCutAnywhereGivesItsWholeAnswerOrNothing(String response) {
    byte[] whole = message(response);
    for (int length = 19; length <= whole.length; length++) {
      try {
        assertThat(CODEC.decodeResponse(Arrays.copyOf(whole, length)).getSection(Section.ANSWER))
            .hasSize(3);
      } catch (WireParseException refused) {
        assertThat(length).isLessThan(whole.length);
      }
    }
  }

  @Test
  void aDamagedOptRecordStillGivesItsResponseCode() throws IOException {
    byte[] response =
        hex("0001 8000 0001 0000 0000 0001 016100 0001 0001 00 0029 04d0 01000000 0009");
    assertThat(CODEC.decodeResponse(response).getRcode()).isEqualTo(Rcode.BADVERS);
  }

  @ParameterizedTest
  @CsvSource({
    "0100 001, //",
    "0100 111, //",
    "0100 000 junk, //",
    "0100 100 OPT, //OPT",
    "0100 010 OPT, //OPT",
    "0100 002 OPT, //OPT",
    "0100 001 half-OPT, //",
    "0100 001 odd-OPT, //OPT",
    "0100 001 overrun-OPT, //OPT",
    "0100 002 bad-A OPT, //OPT",
    "0100 002 OPT OPT, //OPT OPT",
  })
  void aQueryNeedsOnlyItsQuestion(String query, String kept) throws IOException {
    Message message = CODEC.decodeQuery(message(query));
    assertThat(message.getQuestion().getName()).hasToString("a.");
    assertThat(sections(message)).isEqualTo(kept);
  }

  @Test
  void aQueryWithHalfAQuestionIsRefused() {
    assertThatThrownBy(() -> CODEC.decodeQuery(Arrays.copyOf(message("0100 000"), 17)))
        .isInstanceOf(WireParseException.class);
  }
}
