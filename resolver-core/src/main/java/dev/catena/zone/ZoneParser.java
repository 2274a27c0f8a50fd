package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.config.TextFile;
import dev.catena.name.Escapes;
import dev.catena.name.Names;
import dev.catena.wire.RecordText;
import dev.catena.wire.Records;
import dev.catena.zone.ZoneFile.Entry;
import dev.catena.zone.ZoneLexer.Statement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.TTL;
import org.xbill.DNS.Type;

/** Turns the statements of a master file into records: directives, owners, TTLs and classes. */
final class ZoneParser {
  private static final int MAX_INCLUDES = 1_000;
  private static final int MAX_GENERATED = 1_000_000;
  private static final long NO_TTL = -1;
  private static final long HINT_TTL = 3600;

  /** A file being read. An included file cannot change its parent's origin or owner. */
  private static final class Source {
    final Path file;
    final Iterator<Statement> statements;
    @Nullable Name origin;
    @Nullable Name owner;

    Source(Path file, List<Statement> statements, @Nullable Name origin, @Nullable Name owner) {
      this.file = file;
      this.statements = statements.iterator();
      this.origin = origin;
      this.owner = owner;
    }
  }

  private final Path mainFile;
  private final boolean chainedAaaa;
  private final Deque<Source> sources = new ArrayDeque<>();
  private final List<Entry> entries = new ArrayList<>();
  private @Nullable Name originFromFileName;
  private long defaultTtl = NO_TTL;
  private long previousTtl = NO_TTL;
  private boolean originInUse;
  private int includes;
  private int generated;

  private ZoneParser(Path mainFile, boolean chainedAaaa) {
    this.mainFile = mainFile;
    this.chainedAaaa = chainedAaaa;
  }

  static List<Entry> zone(Path file, String text, boolean chainedAaaa) {
    List<Statement> statements = ZoneLexer.split(file, text);
    return new ZoneParser(file, chainedAaaa)
        .run(new Source(file, statements, absoluteSoaOwner(statements), null));
  }

  static List<Entry> records(Path file, String text) {
    ZoneParser parser = new ZoneParser(file, false);
    parser.previousTtl = HINT_TTL;
    return parser.run(new Source(file, ZoneLexer.split(file, text), Name.root, null));
  }

  private static @Nullable Name absoluteSoaOwner(List<Statement> statements) {
    for (Statement statement : statements) {
      List<String> words = statement.words();
      // An SOA record has seven fields after its type.
      if (!statement.indented()
          && words.size() > 8
          && words.get(words.size() - 8).equalsIgnoreCase("SOA")
          && words.getFirst().endsWith(".")) {
        try {
          return Names.parse(words.getFirst(), Name.root);
        } catch (InputException e) {
          // The fault is reported with its line when that statement is reached.
          return Name.root;
        }
      }
    }
    return null;
  }

  private List<Entry> run(Source main) {
    sources.push(main);
    while (!sources.isEmpty()) {
      Source source = sources.element();
      if (!source.statements.hasNext()) {
        sources.pop();
        continue;
      }
      Statement statement = source.statements.next();
      Path included;
      try {
        included = apply(source, statement);
      } catch (InputException e) {
        throw InputException.at(source.file, statement.line(), String.valueOf(e.getMessage()));
      }
      if (included != null) {
        enter(source, statement, included);
      }
    }
    return List.copyOf(entries);
  }

  /** Applies a statement, and returns the file that it includes if it does. */
  private @Nullable Path apply(Source source, Statement statement) {
    List<String> words = statement.words();
    String first = words.getFirst();
    switch (first.startsWith("$") ? first.toUpperCase(Locale.ROOT) : "") {
      case "" -> {
        if (!statement.indented()) {
          source.owner = name(source, first);
        } else if (source.owner == null) {
          throw new InputException("the line starts with a blank, but no owner came before it");
        }
        List<String> rest = statement.indented() ? words : words.subList(1, words.size());
        add(source, statement.line(), source.owner, rest);
      }
      case "$ORIGIN" -> {
        expect(words.size() == 2, "$ORIGIN NAME");
        String origin = unquote(words.get(1));
        // At the top of a file, a missing dot would double the zone's name in every record.
        expect(
            origin.endsWith(".") || (originInUse && source.origin != null),
            "a final dot on the origin");
        source.origin = Names.parse(origin, Objects.requireNonNullElse(source.origin, Name.root));
        originInUse = true;
      }
      case "$TTL" -> {
        expect(words.size() == 2, "$TTL TIME");
        defaultTtl = ttl(words.get(1));
      }
      case "$GENERATE" -> generate(source, statement);
      case "$INCLUDE" -> {
        expect(words.size() == 2 || words.size() == 3, "$INCLUDE FILE [ORIGIN]");
        return includable(source, unquote(words.get(1)));
      }
      default -> throw new InputException("unknown directive " + Escapes.quote(first));
    }
    return null;
  }

  private Path includable(Source source, String name) {
    if (++includes > MAX_INCLUDES) {
      throw new InputException("the zone passes the limit of " + MAX_INCLUDES + " includes");
    }
    try {
      Path file = source.file.resolveSibling(name);
      if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
        throw new InputException("cannot include " + Escapes.quote(name) + ": no readable file");
      }
      for (Source open : sources) {
        if (Files.exists(open.file) && Files.isSameFile(open.file, file)) {
          throw new InputException("include loop: " + Escapes.quote(name) + " is being read");
        }
      }
      return file;
    } catch (IOException | InvalidPathException e) {
      throw new InputException("cannot include " + Escapes.quote(name), e);
    }
  }

  private void enter(Source parent, Statement include, Path file) {
    Name origin = parent.origin;
    try {
      if (include.words().size() == 3) {
        origin = name(parent, include.words().get(2));
      }
    } catch (InputException e) {
      throw InputException.at(parent.file, include.line(), String.valueOf(e.getMessage()));
    }
    List<Statement> statements = ZoneLexer.split(file, TextFile.read(file));
    origin = origin == null ? absoluteSoaOwner(statements) : origin;
    sources.push(new Source(file, statements, origin, parent.owner));
  }

  private void generate(Source source, Statement statement) {
    List<String> words = statement.words();
    expect(words.size() >= 5, "$GENERATE RANGE OWNER [TTL] [CLASS] TYPE DATA");
    Generate range = Generate.parse(words.get(1));
    List<String> template = new ArrayList<>(words.subList(2, words.size()));
    // BIND takes data of several fields as one quoted string.
    String type = template.get(template.size() - 2);
    if (template.getLast().startsWith("\"") && Type.value(type) > 0) {
      String data = unquote(template.removeLast()).replace("\\\"", "\"");
      ZoneLexer.split(source.file, data).forEach(inner -> template.addAll(inner.words()));
    }
    for (long counter = range.start(); counter <= range.stop(); counter += range.step()) {
      if (++generated > MAX_GENERATED) {
        throw new InputException(
            "the zone passes the limit of " + MAX_GENERATED + " generated records");
      }
      List<String> record = new ArrayList<>();
      for (String word : template) {
        record.add(Generate.substitute(word, counter));
      }
      add(source, statement.line(), name(source, record.removeFirst()), record);
    }
  }

  /** Adds the record whose words after the owner are {@code [TTL] [CLASS] TYPE DATA}. */
  private void add(Source source, int line, Name owner, List<String> words) {
    long ttl = NO_TTL;
    boolean hasClass = false;
    int at = 0;
    for (; at < words.size(); at++) {
      String word = words.get(at);
      if (ttl == NO_TTL && Character.isDigit(word.charAt(0))) {
        ttl = ttl(word);
        previousTtl = ttl;
      } else if (!hasClass && DClass.value(word) >= 0) {
        expect(DClass.value(word) == DClass.IN, "class IN, not " + Escapes.quote(word));
        hasClass = true;
      } else {
        break;
      }
    }
    expect(at < words.size(), "a record type");
    int type = type(words.get(at));
    if (ttl == NO_TTL) {
      ttl = defaultTtl == NO_TTL ? previousTtl : defaultTtl;
    }
    RecordText.Parsed parsed =
        new RecordText(origin(source), chainedAaaa)
            .parse(owner, type, Math.max(0, ttl), words.subList(at + 1, words.size()));
    Record record = parsed.record();
    if (record instanceof SOARecord soa) {
      if (origin(source).equals(originFromFileName) && !owner.equals(originFromFileName)) {
        throw new InputException(
            "the SOA record is not at " + Names.text(origin(source)) + "; add $ORIGIN");
      }
      if (ttl == NO_TTL) {
        // Before RFC 2308, the last field of the SOA record was the default TTL.
        defaultTtl = Math.min(soa.getMinimum(), TTL.MAX_VALUE);
        record = Records.withTtl(soa, defaultTtl);
      }
    } else if (ttl == NO_TTL) {
      throw new InputException("the record has no TTL, and no $TTL or SOA record comes before it");
    }
    originInUse = true;
    entries.add(new Entry(record, source.file, line, parsed.prefixBitsSet()));
  }

  private static int type(String word) {
    int type = Type.value(word);
    // RFC 6895, 3.1: 128 to 255 are for questions and meta-records.
    if (type <= 0 || type == Type.OPT || (type >= 128 && type <= 255)) {
      throw new InputException(Escapes.quote(word) + " is not a type of record for a zone");
    }
    return type;
  }

  private static long ttl(String word) {
    try {
      // A long run of digits would overflow in dnsjava.
      long ttl = word.length() > 20 || word.matches(".*\\d{11}.*") ? -1 : TTL.parse(word, false);
      if (ttl >= 0 && ttl <= TTL.MAX_VALUE) {
        return ttl;
      }
      throw new InputException("the TTL " + Escapes.quote(word) + " is over " + TTL.MAX_VALUE);
    } catch (NumberFormatException e) {
      throw new InputException("bad TTL " + Escapes.quote(word) + ": write 3600 or 1h30m", e);
    }
  }

  private Name name(Source source, String word) {
    return Names.parse(unquote(word), origin(source));
  }

  private Name origin(Source source) {
    if (source.origin == null) {
      String stem =
          String.valueOf(mainFile.getFileName()).replaceAll("(?i)^db\\.|\\.?\\.(zone|db)$", "");
      try {
        originFromFileName = stem.equalsIgnoreCase("root") ? Name.root : Names.parse(stem);
      } catch (InputException e) {
        throw new InputException("the file's name is not that of a zone; add $ORIGIN", e);
      }
      source.origin = originFromFileName;
    }
    return source.origin;
  }

  private static String unquote(String word) {
    return word.startsWith("\"") ? word.substring(1, word.length() - 1) : word;
  }

  private static void expect(boolean condition, String what) {
    if (!condition) {
      throw new InputException("expected " + what);
    }
  }
}
