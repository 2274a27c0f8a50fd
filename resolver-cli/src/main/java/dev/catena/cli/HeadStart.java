package dev.catena.cli;

import java.security.SecureRandom;
import java.text.DecimalFormat;

/**
 * Sets up slow parts of the JDK on a spare core, while a lookup reads its arguments and files. Only
 * the JDK's classes are touched, so the two threads cannot deadlock on an initialiser of ours.
 */
final class HeadStart implements Runnable {
  private HeadStart() {}

  static void begin() {
    if (Runtime.getRuntime().availableProcessors() > 1) {
      Thread.ofPlatform().daemon().name("catena-head-start").start(new HeadStart());
    }
  }

  @Override
  public void run() {
    // dnsjava's Record makes one, which loads the locale data.
    new DecimalFormat().setMinimumIntegerDigits(3);
    // Caffeine asks for a logger, and the search for its provider opens every jar.
    System.getLogger(HeadStart.class.getName());
    new SecureRandom().nextInt();
  }
}
