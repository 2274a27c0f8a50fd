package dev.catena.it.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cache.Caches;
import dev.catena.it.persist.Saver;
import dev.catena.name.Names;
import dev.catena.persist.CacheReader;
import dev.catena.persist.CacheWriter;
import dev.catena.persist.Provenance;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.xbill.DNS.Name;

/**
 * Any cache file loads or is refused, and all that was loaded can be read and saved. The input is
 * tried as a file, and as a block with the right checksum.
 */
public final class CacheFileFuzzer {
  private static final Provenance PROVENANCE =
      new Provenance(Map.of(Name.root, 1L, Names.parse("corp"), 2L));
  private static final Instant NOW = Instant.parse("2026-12-21T12:00:00Z");

  private CacheFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    CRC32C checksum = new CRC32C();
    checksum.update(input);
    byte[] framed =
        ByteBuffer.allocate(31 + input.length)
            .put("CATENA CACHE\n".getBytes(StandardCharsets.US_ASCII))
            .putChar((char) 1)
            .putInt(input.length)
            .put(input)
            .putInt((int) checksum.getValue())
            .array();
    for (byte[] file : List.of(input, framed)) {
      Caches<String> caches = Saver.caches();
      try {
        CacheReader.read(new ByteArrayInputStream(file), caches, PROVENANCE, NOW);
      } catch (IOException refused) {
        assertThat(refused).hasMessageStartingWith("it ");
      }
      assertThat(caches.facts().all()).doesNotContainNull();
      CacheWriter.write(caches, PROVENANCE, NOW, OutputStream.nullOutputStream());
    }
  }
}
