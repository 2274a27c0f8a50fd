package dev.catena.zone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.name.Names;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ZoneLoaderTest {
  private static final String APEX = "@ 60 SOA ns.elsewhere. host.elsewhere. 1 2 3 4 5\n";

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private List<String> load(String... named) {
    List<ZonePath> paths =
        Stream.of(named).map(text -> ZonePath.parse(text).beside(folder.resolve("x"))).toList();
    return LocalZones.load(
            List.of(folder),
            paths,
            false,
            line -> warnings.add(line.replace(folder + File.separator, "")))
        .files()
        .stream()
        .map(file -> Names.text(file.origin()))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "example.com.zone, '', example.com., false",
    "DB.example.co.uk, '', example.co.uk., false",
    "example.com.db, '', example.com., false",
    "_msdcs.corp.example.dns, '', _msdcs.corp.example., false",
    "example.com.HOSTS, '', example.com., false",
    "example.com.zone.txt, '', example.com., false",
    "db.2.0.192.in-addr.arpa, '', 2.0.192.in-addr.arpa., false",
    "db.root, '', ., false",
    "office.zone, @ NS ns.office., office., false",
    "office.zone, '', office., true",
    "db.192.0.2, '', 2.0.192.in-addr.arpa., true",
    "named.example.com.zone, '', named.example.com., true",
    "db.example.com.internal, '', example.com.internal., true",
    "example.com.fw.db, '', example.com.fw., true",
    "example.com (1).txt, '', example.com., true",
    "example.com.fwd.db, '', example.com.fwd., true",
    "example.net.zone, www.example.com. TXT x, example.net., true",
  })
  void aFileIsNamedAfterItsZoneAndADoubtIsVoiced(
      String name, String more, String origin, boolean doubt) throws IOException {
    write(name, APEX + more);

    assertThat(load()).containsExactly(origin);
    if (doubt) {
      assertThat(warnings.getFirst())
          .startsWith(name + ": assuming the origin " + origin)
          .contains("--zone-file", "--origin");
    } else {
      assertThat(warnings).isEmpty();
    }
  }

  @Test
  void whatIsNoZoneOrNoLongerTheZoneIsNamedAndSkipped() throws IOException {
    write("a.example.zone", APEX + "$INCLUDE a.example.hosts");
    write("a.example.hosts", "www TXT x");
    write("a.example.txt", APEX);
    write("db.b.example", APEX);
    write("db.b.example.bak", APEX);
    write("db.c.example", APEX + "w CNAME a\nw TXT x");
    write("README.txt", "These are (our zones.");

    assertThat(load()).containsExactly("a.example.", "b.example.");
    assertThat(warnings)
        .containsExactlyInAnyOrder(
            "skipped README.txt: README.txt:1: a ( is never closed",
            "skipped a.example.txt: the zone a.example. is read from a.example.zone",
            "skipped db.b.example.bak: not the usual name of a zone file; use --zone-file NAME=FILE",
            "skipped db.c.example: db.c.example:3: w.c.example. has a CNAME record and other data");
  }

  @Test
  void aZoneThatIsNamedOutrightComesFirstAndOneFileMayServeSeveral() throws IOException {
    write("parked.zone", APEX);
    write("a.example.zone", APEX);

    assertThat(load("a.example=parked.zone", "b.example=parked.zone"))
        .containsExactly("a.example.", "b.example.");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aNameThatContradictsTheFileIsRefused() throws IOException {
    write("f", "$ORIGIN b.example.\n" + APEX);

    assertThatThrownBy(() -> load("a.example=f"))
        .hasMessageEndingWith(":2: the SOA record is that of b.example., not of a.example.");
  }
}
