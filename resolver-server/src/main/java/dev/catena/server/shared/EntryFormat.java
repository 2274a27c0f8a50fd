package dev.catena.server.shared;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.catena.cache.Delegation;
import dev.catena.cache.Fact;
import dev.catena.cache.FactCodec;
import dev.catena.cache.PackedFact;
import dev.catena.cache.Question;
import dev.catena.cache.Verdict;
import dev.catena.name.Names;
import dev.catena.persist.EntryReader;
import dev.catena.persist.EntryWriter;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * Version 1 of the store's entries. A key is {@code catena:1:FINGERPRINT:KIND:NAME}. A value is a
 * {@link PackedFact} or a delegation, with its times by the store's clock, and then the CRC-32C of
 * the key and that. A delegation with no servers says that the name is not a zone.
 *
 * <p>A fact has no verdict. Each replica validates for itself, so that writing to the store is not
 * enough to forge signed data.
 */
final class EntryFormat {
  static final String PREFIX = "catena:1:";

  private static final int PARTS_OF_KEY = 5;

  private EntryFormat() {}

  static String factKey(String fingerprint, Question question) {
    return key(fingerprint, Integer.toString(question.type()), question.name());
  }

  static String cutKey(String fingerprint, Name name) {
    return key(fingerprint, "cut", name);
  }

  /** Returns the name that a key speaks of, or null if it is not the key of an entry. */
  static @Nullable Name nameIn(String key) {
    String[] parts = key.split(":", PARTS_OF_KEY);
    try {
      return parts.length == PARTS_OF_KEY ? Names.parse(parts[PARTS_OF_KEY - 1]) : null;
    } catch (IllegalArgumentException notAName) {
      return null;
    }
  }

  static byte[] seal(String key, Fact fact, StoreClock clock) {
    byte[] packed = FactCodec.pack(fact.with(fact.lifetime(), Verdict.UNCHECKED));
    return seal(key, PackedFact.expiringAt(packed, clock.toStore(fact.lifetime().expiresAt())));
  }

  static byte[] seal(String key, Delegation delegation, StoreClock clock) {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    try {
      new EntryWriter(new DataOutputStream(content), clock.toStore(0)).delegation(delegation);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return seal(key, content.toByteArray());
  }

  /** Returns the fact, which may have expired, or null if the value is not one for this key. */
  static @Nullable Fact openFact(
      String key, byte[] value, Question question, FactCodec codec, StoreClock clock) {
    Fact fact =
        open(
            key,
            value,
            packed -> {
              long expiresAt = clock.toTicker(PackedFact.expiresAt(packed));
              return codec.unpack(question, PackedFact.expiringAt(packed, expiresAt));
            });
    return fact != null && fact.awaitsValidation() ? fact : null;
  }

  /** The same for a delegation. */
  static @Nullable Delegation openCut(
      String key, byte[] value, Name name, FactCodec codec, StoreClock clock) {
    EntryReader reader = new EntryReader(codec, clock::toTicker);
    Delegation cut = open(key, value, content -> reader.delegation(ByteBuffer.wrap(content)));
    return cut != null && cut.zone().equals(name) ? cut : null;
  }

  private static byte[] seal(String key, byte[] content) {
    return ByteBuffer.allocate(content.length + Integer.BYTES)
        .put(content)
        .putInt(checksum(key, content))
        .array();
  }

  private static <T> @Nullable T open(String key, byte[] value, Function<byte[], T> reader) {
    try {
      byte[] content = Arrays.copyOfRange(value, 0, value.length - Integer.BYTES);
      return ByteBuffer.wrap(value).getInt(content.length) == checksum(key, content)
          ? reader.apply(content)
          : null;
    } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException e) {
      return null;
    }
  }

  private static String key(String fingerprint, String kind, Name name) {
    return PREFIX + fingerprint + ":" + kind + ":" + Names.text(name).toLowerCase(Locale.ROOT);
  }

  private static int checksum(String key, byte[] content) {
    CRC32C sum = new CRC32C();
    sum.update(key.getBytes(UTF_8));
    sum.update(content);
    return (int) sum.getValue();
  }
}
