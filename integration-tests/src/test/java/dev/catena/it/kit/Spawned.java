package dev.catena.it.kit;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A program that runs beside a test, with all that it prints kept in a file. */
public record Spawned(Process process, Path log) implements AutoCloseable {
  public static Spawned start(Path folder, String... command) throws IOException {
    return start(folder, List.of(command));
  }

  public static Spawned start(Path folder, List<String> command) throws IOException {
    Path log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    return new Spawned(builder.redirectOutput(log.toFile()).start(), log);
  }

  /** Returns the command for a JVM with this one's class path that dies if 128 MB is too little. */
  public static List<String> cappedJvm(String mainClass, List<String> arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                mainClass));
    command.addAll(arguments);
    return command;
  }

  /** Waits until the program accepts TCP connections on a loopback port. */
  public void awaitPort(int port) throws Exception {
    Eventually.holds(
        "port " + port + " is open",
        () -> {
          if (!process.isAlive()) {
            throw new AssertionError("the program ended: " + output());
          }
          try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
          } catch (ConnectException e) {
            return false;
          }
        });
  }

  public String output() throws IOException {
    return Files.readString(log);
  }

  /** Ends the program without warning, as a crash would. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
