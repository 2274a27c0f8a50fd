package dev.catena.cli;

import dev.catena.config.Setting;
import dev.catena.config.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The options that stand for settings. Of two values for one setting, the later counts. */
final class SettingOptions {
  private final Map<OptionSpec, Setting<?>> settings = new LinkedHashMap<>();

  /** Adds an option for each setting to the command. */
  SettingOptions(List<Setting<?>> declared, CommandSpec spec) {
    for (Setting<?> setting : declared) {
      OptionSpec option = option(setting);
      spec.addOption(option);
      settings.put(option, setting);
    }
  }

  /** Returns the settings that the arguments give. */
  Settings read(ParseResult arguments) {
    Settings chosen = Settings.DEFAULTS;
    for (OptionSpec option : arguments.matchedOptionsSet()) {
      Setting<?> setting = settings.get(option);
      if (setting != null) {
        chosen = chosen.withText(setting, texts(setting, option));
      }
    }
    return chosen;
  }

  private static List<String> texts(Setting<?> setting, OptionSpec option) {
    return setting.shape() == Setting.Shape.FLAG
        ? List.of(String.valueOf(option.<Boolean>getValue()))
        : option.originalStringValues();
  }

  static OptionSpec option(Setting<?> setting) {
    OptionSpec.Builder option = OptionSpec.builder("--" + setting.name());
    switch (setting.shape()) {
      case FLAG -> option.type(Boolean.class).negatable(true);
      case SINGLE -> option.type(String.class).paramLabel(setting.label());
      case LIST -> option.type(String[].class).arity("1").paramLabel(setting.label());
    }
    List<String> description = new ArrayList<>(List.of(setting.description().replace("%", "%%")));
    if (!setting.defaults().isEmpty() && !setting.defaults().equals(List.of("false"))) {
      description.add("Default: " + String.join(", ", setting.defaults()));
    }
    return option.description(description.toArray(new String[0])).build();
  }
}
