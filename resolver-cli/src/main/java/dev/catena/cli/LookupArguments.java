package dev.catena.cli;

import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParseResult;

/**
 * The command line of {@code lookup}.
 *
 * <p>Picocli's class files are too old for the JVM's class cache, and loading them takes as long as
 * the rest of a lookup. So the plain form is read here, and picocli reads every other: {@code
 * --name=value}, clustered letters, help, and all mistakes. A property test keeps the two equal.
 *
 * @param words the arguments that are not options
 * @param servers the values of {@code --forward}, which {@code @SERVER} adds to
 */
record LookupArguments(
    Set<String> switches,
    List<String> files,
    List<String> words,
    List<String> servers,
    Settings settings) {

  private static final List<String> SWITCHES =
      List.of("-x", "-4", "-6", "--short", "--json", "--graph", "--trace");

  static LookupArguments of(ParseResult parsed, Settings settings) {
    Set<String> switches = new HashSet<>();
    for (String name : SWITCHES) {
      if (parsed.matchedOptionValue(name, false)) {
        switches.add(name);
      }
    }
    List<String> words = List.of(parsed.matchedPositionalValue(0, new String[0]));
    return new LookupArguments(
        switches, values(parsed, "-f"), words, values(parsed, "--forward"), settings);
  }

  /** Reads the arguments if every option is written in full and apart from its value. */
  static @Nullable LookupArguments ofPlain(List<String> arguments) {
    Set<String> switches = new HashSet<>();
    List<String> files = new ArrayList<>();
    List<String> words = new ArrayList<>();
    Map<Setting<?>, List<String>> texts = new LinkedHashMap<>();
    for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
      String word = rest.next();
      Setting<?> setting = settingOf(word);
      if (!word.startsWith("-")) {
        words.add(word);
      } else if (SWITCHES.contains(word)) {
        switches.add(word);
      } else if (setting != null && setting.shape() == Setting.Shape.FLAG) {
        texts.put(setting, List.of(String.valueOf(word.equals("--" + setting.name()))));
      } else if ((setting != null || word.equals("-f")) && rest.hasNext()) {
        String value = rest.next();
        if (value.startsWith("-")) {
          return null;
        }
        (setting == null ? files : texts.computeIfAbsent(setting, s -> new ArrayList<>()))
            .add(value);
      } else {
        return null;
      }
    }
    Settings settings = Settings.DEFAULTS;
    for (Map.Entry<Setting<?>, List<String>> each : texts.entrySet()) {
      settings = settings.withText(each.getKey(), each.getValue());
    }
    List<String> servers = texts.getOrDefault(EngineSettings.FORWARD, List.of());
    return new LookupArguments(switches, files, words, servers, settings);
  }

  boolean has(String name) {
    return switches.contains(name);
  }

  private static @Nullable Setting<?> settingOf(String option) {
    for (Setting<?> setting : EngineSettings.ALL) {
      if (option.equals("--" + setting.name())
          || (setting.shape() == Setting.Shape.FLAG && option.equals("--no-" + setting.name()))) {
        return setting;
      }
    }
    return null;
  }

  private static List<String> values(ParseResult parsed, String option) {
    return parsed.hasMatchedOption(option)
        ? parsed.matchedOption(option).originalStringValues()
        : List.of();
  }
}
