package dev.catena.it.kit;

import java.nio.file.Path;

/** Places in the checkout. Maven runs tests in the module's folder. */
public final class Project {
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  public static final Path LAUNCHER = ROOT.resolve("bin/catena");
  public static final Path RESOURCES = ROOT.resolve("integration-tests/src/test/resources");

  /** A whole hierarchy: the multihomed example, a campus, and the hard cases of edge.example. */
  public static final Path LAB_ZONES = RESOURCES.resolve("lab/zones");

  /** The same reverse tree, written with bit-string labels. */
  public static final Path BITSTRING_ZONES = RESOURCES.resolve("lab/zones-bitstring");

  private Project() {}
}
