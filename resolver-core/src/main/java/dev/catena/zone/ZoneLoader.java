package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.config.Warnings;
import dev.catena.name.Names;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.xbill.DNS.Name;

/**
 * Gathers local zones from files and folders. A zone from an earlier call takes the place of one
 * from a later call. Every fault is an {@link InputException}.
 */
public final class ZoneLoader {
  private final boolean chainedAaaa;
  private final Notices notices;
  private final Map<Name, Zone> zones = new LinkedHashMap<>();

  /** The files that were named outright, which a folder is not to offer again. */
  private final Set<Path> named = new HashSet<>();

  private final Set<Path> included = new HashSet<>();

  public ZoneLoader(boolean chainedAaaa, Notices notices) {
    this.chainedAaaa = chainedAaaa;
    this.notices = notices;
  }

  /** Adds zones, no two of which may have one name, and returns them. */
  public List<ZoneFile> addFiles(List<ZonePath> paths) {
    Map<Name, Zone> added = new LinkedHashMap<>();
    for (ZonePath path : paths) {
      named.add(identity(path.file()));
      if (path.origin() == null || !zones.containsKey(path.origin())) {
        Zone zone = read(path, notices);
        if (!zones.containsKey(zone.apex())) {
          LocalZones.add(added, zone);
        }
      }
    }
    zones.putAll(added);
    return added.values().stream().map(Zone::file).toList();
  }

  /**
   * Adds the zones in folders, and names the files that are skipped. A file in place of a folder
   * stands for itself. A *.zone file must be a zone. One with another usual name may be anything.
   */
  public void addFolders(List<Path> folders) {
    List<ZonePath> certain = new ArrayList<>();
    List<Path> others = new ArrayList<>();
    Set<Path> unproven = new HashSet<>(folders);
    for (Path folder : folders) {
      for (Path file : filesIn(folder)) {
        boolean isZone =
            file.equals(folder) || file.toString().toLowerCase(Locale.ROOT).endsWith(".zone");
        if (named.contains(identity(file))) {
          unproven.remove(folder);
        } else if (isZone) {
          unproven.remove(folder);
          certain.add(new ZonePath(null, file));
        } else if (Files.isRegularFile(file)) {
          others.add(file);
        }
      }
    }
    addFiles(certain);
    for (Path file : addPossible(others)) {
      unproven.removeIf(folder -> folder.resolve(file.getFileName()).equals(file));
    }
    for (Path folder : folders) {
      if (unproven.contains(folder)) {
        throw new InputException(folder + ": the folder has no *.zone file, and no other zone");
      }
    }
  }

  /** Adds those files that turn out to be zones, and returns them. */
  private List<Path> addPossible(List<Path> files) {
    Map<Path, Zone> read = new LinkedHashMap<>();
    Map<Path, Warnings> remarks = new LinkedHashMap<>();
    for (Path file : files) {
      Warnings warnings = new Warnings(file, notices);
      remarks.put(file, warnings);
      try {
        if (!ZoneNaming.isUsual(file)) {
          warnings.warn(
              "skipped " + file + ": not the usual name of a zone file; use --zone-file NAME=FILE");
        } else if (!included.contains(identity(file))) {
          read.put(file, read(new ZonePath(null, file), warnings));
        }
      } catch (InputException e) {
        warnings.warn("skipped " + file + ": " + e.getMessage());
      }
    }
    // Only now is it known which files are parts of others.
    remarks.keySet().removeIf(file -> included.contains(identity(file)));
    remarks.forEach(
        (file, warnings) -> {
          Zone zone = read.get(file);
          Zone earlier = zone == null ? null : zones.putIfAbsent(zone.apex(), zone);
          if (earlier == null) {
            warnings.sendTo(notices);
          } else {
            notices.warn(
                "skipped "
                    + file
                    + ": the zone "
                    + Names.text(earlier.apex())
                    + " is read from "
                    + earlier.file().entries().getFirst().file());
          }
        });
    return List.copyOf(read.keySet());
  }

  private Zone read(ZonePath path, Notices remarks) {
    ZoneFile file = ZoneFile.read(path, chainedAaaa, remarks);
    Zone zone = new Zone(file);
    for (Path part : file.files()) {
      if (!part.equals(path.file())) {
        included.add(identity(part));
      }
    }
    return zone;
  }

  public LocalZones zones() {
    return new LocalZones(List.copyOf(zones.values()));
  }

  private static List<Path> filesIn(Path folder) {
    if (Files.isRegularFile(folder)) {
      return List.of(folder);
    }
    List<Path> files = new ArrayList<>();
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(folder)) {
      for (Path file : listing) {
        // Editors and archivers leave hidden companions such as ._a.zone.
        if (!String.valueOf(file.getFileName()).startsWith(".")) {
          files.add(file);
        }
      }
    } catch (IOException e) {
      String cause = Files.isDirectory(folder) ? "the folder cannot be read" : "no such folder";
      throw new InputException(folder + ": " + cause, e);
    }
    files.sort(null);
    return files;
  }

  /** Links stay apart, since one file may be linked to under the names of several zones. */
  private static Path identity(Path file) {
    return file.toAbsolutePath().normalize();
  }
}
