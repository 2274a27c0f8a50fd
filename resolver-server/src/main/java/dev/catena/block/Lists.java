package dev.catena.block;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.config.TextLines;
import dev.catena.config.Values;
import dev.catena.transport.stream.Certificates;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The lists that the settings name: files, which are read once, and URLs, which are kept fresh. */
public final class Lists {
  /**
   * Each value is a {@link Path}, which a configuration file makes relative to itself, or a URI.
   */
  public static final Setting<Object> BLOCK_LIST =
      Setting.list(
          "block-list",
          "FILE|URL",
          List.of(),
          Lists::location,
          "Answer NXDOMAIN for the names in this list: hosts format, domains, ||name^ or RPZ. An"
              + " https URL is fetched daily.");

  public static final Setting<Object> ALLOW_LIST =
      Setting.list(
          "allow-list",
          "FILE|URL",
          List.of(),
          Lists::location,
          "Never block the names in this list.");
  public static final Setting<Long> MAX_SIZE =
      Setting.of(
          "block-list-max-size", "SIZE", "128MB", Values::bytes, "The largest list to fetch.");
  public static final Setting<Duration> TIMEOUT =
      Setting.of(
          "block-list-timeout", "T", "2m", Values::positiveDuration, "The time to fetch one list.");
  public static final Setting<Path> CA =
      Setting.optional(
          "block-list-ca",
          "FILE",
          Values::path,
          "Trust these PEM certificates, not the JVM's, to fetch lists.");

  /** A start or a reload waits no longer for a URL. A slower one is tried again at leisure. */
  private static final Duration FIRST_WAIT = Duration.ofSeconds(10);

  /** A list as it stands now, and the name that clients are told. */
  record Entry(String name, Supplier<Rules> rules) {}

  final List<Entry> blocking = new ArrayList<>();
  final List<Entry> allowing = new ArrayList<>();
  final LongAdder failedFetches;

  private final Map<URI, Subscription> subscriptions = new LinkedHashMap<>();
  private final Duration timeout;

  /**
   * Reads and fetches the lists. A bad file gives an {@link InputException}, and a bad fetch a
   * warning.
   *
   * @param previous the lists before a reload, which stand in for those that cannot be fetched
   */
  Lists(Settings settings, Ticker ticker, Notices notices, @Nullable Lists previous) {
    timeout = settings.get(TIMEOUT);
    failedFetches = previous == null ? new LongAdder() : previous.failedFetches;
    for (Setting<Object> kind : List.of(BLOCK_LIST, ALLOW_LIST)) {
      List<Entry> entries = kind.equals(BLOCK_LIST) ? blocking : allowing;
      for (Object location : settings.all(kind)) {
        if (location instanceof URI url) {
          Subscription old = previous == null ? null : previous.subscriptions.get(url);
          Rules last = old == null ? Rules.NONE : old.rules();
          Certificates trusted = new Certificates(settings.find(CA).orElse(null));
          Downloader downloader =
              new Downloader(trusted.context(), settings.get(MAX_SIZE), notices);
          Subscription list =
              subscriptions.computeIfAbsent(
                  url, unused -> new Subscription(url, last, downloader, ticker, failedFetches));
          entries.add(new Entry(url.getHost(), list::rules));
        } else if (location instanceof Path file) {
          Rules rules = read(file, notices);
          if (rules.size() == 0 && kind.equals(BLOCK_LIST)) {
            notices.warn(file + ": it has no rule, so it blocks nothing");
          }
          entries.add(new Entry(String.valueOf(file.getFileName()), () -> rules));
        }
      }
    }
    Duration wait = Collections.min(List.of(timeout, FIRST_WAIT));
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      subscriptions.values().forEach(list -> threads.execute(() -> list.fetch(wait)));
    }
  }

  /** Fetches the first list that is due, and returns whether any rules may have changed. */
  boolean refresh() {
    for (Subscription list : subscriptions.values()) {
      if (list.isDue() && list.fetch(timeout)) {
        return true;
      }
    }
    return false;
  }

  private static Rules read(Path file, Notices notices) {
    try (TextLines lines = TextLines.open(file)) {
      ListParser.Parsed parsed = ListParser.parse(lines, Long.MAX_VALUE);
      if (parsed.isWebPage()) {
        throw new InputException(file + ": it is a web page, not a list");
      }
      return parsed.report(file.toString(), notices);
    }
  }

  private static Object location(String text) {
    if (!text.contains("://")) {
      return Values.path(text);
    }
    try {
      URI url = new URI(text);
      if ("https".equalsIgnoreCase(url.getScheme()) && url.getHost() != null) {
        return url;
      }
    } catch (URISyntaxException e) {
      // It gets the same advice as another scheme.
    }
    throw Values.expected("a file or an https:// URL", text);
  }
}
