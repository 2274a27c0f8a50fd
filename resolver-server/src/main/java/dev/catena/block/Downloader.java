package dev.catena.block;

import dev.catena.config.Notices;
import dev.catena.config.TextLines;
import dev.catena.name.Escapes;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;

/** Fetches lists over HTTPS, within a limit of size and time. */
record Downloader(SSLContext tls, long maxBytes, Notices notices) {
  /** Returns the rules of a whole list, or throws with a message for the operator. */
  Rules fetch(URI url, Duration timeout) throws IOException {
    // NORMAL follows no redirect from https to http.
    HttpClient client =
        HttpClient.newBuilder().sslContext(tls).followRedirects(HttpClient.Redirect.NORMAL).build();
    // A request's own timeout ends with the headers, and a body can trickle for ever.
    FutureTask<Rules> download = new FutureTask<>(() -> read(client, url));
    Thread.ofPlatform().name("catena-download").daemon().start(download);
    try {
      return download.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw new IOException(
          "it took over " + timeout.toMillis() + "ms (limit: block-list-timeout)", e);
    } catch (ExecutionException e) {
      throw new IOException(describe(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the server is stopping");
    } finally {
      download.cancel(true);
      client.shutdownNow();
    }
  }

  /** Returns a URL for messages: without its query, which may hold a subscriber's key. */
  static String text(URI url) {
    return "https://"
        + url.getHost()
        + (url.getPort() < 0 ? "" : ":" + url.getPort())
        + url.getRawPath();
  }

  private Rules read(HttpClient client, URI url) throws IOException, InterruptedException {
    HttpRequest request = HttpRequest.newBuilder(url).header("User-Agent", "catena").build();
    HttpResponse<InputStream> response =
        client.send(request, HttpResponse.BodyHandlers.ofInputStream());
    try (InputStream body = new BoundedInput(response.body(), maxBytes)) {
      if (response.statusCode() != 200) {
        throw new IOException("HTTP status " + response.statusCode());
      }
      ListParser.Parsed parsed = ListParser.parse(new TextLines("the list", body), maxBytes);
      // As from a captive portal, or a site whose list has moved.
      if (parsed.rules().size() == 0 || parsed.isWebPage()) {
        throw new IOException(
            parsed.isWebPage() ? "it is a web page, not a list" : "it has no rule");
      }
      return parsed.report(text(url), notices);
    }
  }

  /** The JDK's client wraps its exceptions, and leaves those of connecting without a message. */
  private static String describe(ExecutionException failure) {
    Throwable root = failure;
    boolean connecting = false;
    while (root.getCause() != null) {
      root = root.getCause();
      connecting |= root instanceof ConnectException;
    }
    if (root instanceof UnresolvedAddressException) {
      return "the host's address is not known";
    }
    // The message may repeat what the other side sent.
    String message = Objects.requireNonNullElse(root.getMessage(), root.toString());
    return connecting
        ? "cannot connect"
        : Escapes.isPrintable(message) ? message : Escapes.quote(message);
  }
}
