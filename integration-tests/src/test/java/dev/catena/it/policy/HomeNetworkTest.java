package dev.catena.it.policy;

import static dev.catena.it.policy.Outside.ask;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Settings;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Project;
import dev.catena.it.kit.Served;
import dev.catena.server.ConfigFile;
import org.junit.jupiter.api.Test;

/** The example configuration, with only its ports and its outside world replaced. */
class HomeNetworkTest {
  @Test
  void theExampleDoesWhatItsCommentsSay() throws Exception {
    Settings example = ConfigFile.read(Project.ROOT.resolve("examples/home-network/catena.toml"));
    try (Outside outside = new Outside()) {
      outside.network.put(
          Hierarchy.zone(
              "127.53.9.1",
              "example.org.",
              "@ NS ns.",
              "* 5 A 192.0.2.1",
              "rebind A 192.168.1.1",
              "wiki.corp A 10.0.0.1"));
      Settings here =
          outside.settings("listen=127.0.0.1:0", "admin=127.0.0.1:0", "insecure-zone=.");
      try (Served server = new Served(here.over(example), outside.ticker)) {
        assertThat(server.notices()).allMatch(line -> line.matches("(listening|admin) on .*"));
        assertThat(ask(server, "photos.nas.home.arpa AAAA")).isEqualTo("nas.home.arpa. fd00:1::5");
        assertThat(ask(server, "mail.home.arpa A")).isEqualTo("www.example.org. 192.0.2.1");
        assertThat(ask(server, "1.1.168.192.in-addr.arpa PTR")).isEqualTo("router.home.arpa.");
        assertThat(ask(server, "printer A")).isEqualTo("192.168.1.20");
        assertThat(ask(server, "absent.home.arpa A")).isEqualTo("NXDOMAIN");
        assertThat(ask(server, "x.tracker.example.org A")).isEqualTo("NXDOMAIN");
        assertThat(ask(server, "consent.ads.example.org A")).isEqualTo("192.0.2.1");
        assertThat(ask(server, "rebind.example.org A")).isEmpty();
        assertThat(ask(server, "wiki.corp.example.org A")).isEqualTo("10.0.0.1");
        assertThat(Served.answers(server.ask("www.example.org A")))
            .containsExactly("www.example.org. 60 A 192.0.2.1");
        assertThat(outside.network.takeQuestions())
            .noneMatch(question -> question.contains("arpa"));
      }
    }
  }
}
