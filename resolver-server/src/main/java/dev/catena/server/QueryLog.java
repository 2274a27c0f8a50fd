package dev.catena.server;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.catena.config.InputException;
import dev.catena.config.Values;
import dev.catena.name.Names;
import dev.catena.server.listen.Client;
import dev.catena.server.listen.ClientProtocol;
import dev.catena.wire.Addresses;
import dev.catena.wire.Codec;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A line of JSON for each reply. A slow or full disk costs lines, and never delays an answer. */
final class QueryLog implements AutoCloseable {
  private static final Path STANDARD_OUTPUT = Path.of("-");
  private static final int BACKLOG = 8192;
  private static final Codec CODEC = new Codec(true);

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  private record Event(
      long millis, InetAddress client, ClientProtocol protocol, byte[] reply, long took) {}

  private final JsonFactory json = new JsonFactory();
  private final BlockingQueue<Event> backlog = new ArrayBlockingQueue<>(BACKLOG);
  private final Path file;
  private final FileOutputStream out;
  private final LongAdder dropped;
  private final Consumer<String> notices;
  private final Thread writer;
  private volatile boolean closed;
  private boolean failing;

  /** Opens the file for appending, or throws an {@link InputException}. */
  QueryLog(Path file, LongAdder dropped, Consumer<String> notices) {
    this.file = file;
    this.dropped = dropped;
    this.notices = notices;
    try {
      out =
          isStandardOutput(file)
              ? new FileOutputStream(FileDescriptor.out)
              : new FileOutputStream(file.toFile(), true);
    } catch (IOException e) {
      throw new InputException("query-log: cannot write to " + e.getMessage(), e);
    }
    writer = Thread.ofPlatform().name("catena-query-log").daemon().start(this::run);
  }

  /** Throws an {@link InputException} if the file could not be opened. Creates nothing. */
  static void check(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    boolean writable =
        Files.exists(file)
            ? Files.isWritable(file) && !Files.isDirectory(file)
            : folder != null && Files.isDirectory(folder) && Files.isWritable(folder);
    if (!writable && !isStandardOutput(file)) {
      throw new InputException("query-log: cannot write to " + file);
    }
  }

  static boolean isStandardOutput(Path file) {
    return file.equals(STANDARD_OUTPUT);
  }

  void add(Client client, byte[] reply, long took) {
    long now = System.currentTimeMillis();
    if (!backlog.offer(new Event(now, client.address(), client.protocol(), reply, took))) {
      dropped.increment();
    }
  }

  /** Writes what is left, unless the file is stuck. */
  @Override
  public void close() {
    closed = true;
    try {
      var unused = writer.join(Duration.ofSeconds(2));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    List<Event> batch = new ArrayList<>();
    try {
      while (!closed || !backlog.isEmpty()) {
        Event first = backlog.poll(200, TimeUnit.MILLISECONDS);
        if (first != null) {
          batch.add(first);
          backlog.drainTo(batch);
          write(batch);
          batch.clear();
        }
      }
      if (!isStandardOutput(file)) {
        out.close();
      }
    } catch (InterruptedException | IOException e) {
      notices.accept("query-log: " + file + ": " + e.getMessage());
    }
  }

  private void write(List<Event> batch) {
    try {
      // One write of whole lines, since the log that replaces this one may share the file.
      ByteArrayOutputStream lines = new ByteArrayOutputStream();
      for (Event event : batch) {
        try (JsonGenerator line = json.createGenerator(lines)) {
          describe(event, line);
        }
        lines.write('\n');
      }
      lines.writeTo(out);
      failing = false;
    } catch (IOException e) {
      dropped.add(batch.size());
      if (!failing) {
        notices.accept("query-log: " + file + ": " + e.getMessage());
      }
      failing = true;
    }
  }

  private static void describe(Event event, JsonGenerator line) throws IOException {
    Message reply = CODEC.decode(event.reply());
    line.writeStartObject();
    line.writeStringField("time", Instant.ofEpochMilli(event.millis()).toString());
    line.writeStringField("client", Addresses.text(event.client()));
    line.writeStringField("protocol", Values.text(event.protocol()));
    if (reply.getQuestion() != null) {
      line.writeStringField("name", Names.text(reply.getQuestion().getName()));
      line.writeStringField("type", Type.string(reply.getQuestion().getType()));
    }
    line.writeStringField("rcode", Rcode.string(reply.getRcode()));
    line.writeNumberField("answers", reply.getHeader().getCount(Section.ANSWER));
    line.writeBooleanField("truncated", reply.getHeader().getFlag(Flags.TC));
    line.writeNumberField("micros", event.took() / 1000);
    List<EDNSOption> options = reply.getOPT() == null ? List.of() : reply.getOPT().getOptions();
    if (!options.isEmpty() && options.getFirst() instanceof ExtendedErrorCodeOption error) {
      line.writeNumberField("ede", error.getErrorCode());
      line.writeStringField("reason", error.getText() == null ? "" : error.getText());
    }
    line.writeEndObject();
  }
}
