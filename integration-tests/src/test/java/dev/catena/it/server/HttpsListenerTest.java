package dev.catena.it.server;

import static dev.catena.server.listen.ClientProtocol.HTTPS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Served;
import dev.catena.server.ServerSettings;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Base64;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** RFC 8484, and the bounds on one HTTP connection. */
class HttpsListenerTest extends EncryptedServer {
  private static final String MEDIA_TYPE = "application/dns-message";

  // Types and flags of HTTP/2 frames.
  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int RST_STREAM = 3;
  private static final int SETTINGS = 4;
  private static final int PING = 6;
  private static final int END_STREAM = 1;
  private static final int END_HEADERS = 4;

  @ParameterizedTest
  @EnumSource
  void answersGetAndPostAndRefusesTheRest(HttpClient.Version version) throws Exception {
    byte[] query = Served.query("host.example A").toWire();
    try (HttpClient http =
        HttpClient.newBuilder().version(version).sslContext(certified.client()).build()) {
      for (HttpRequest.Builder request : new HttpRequest.Builder[] {post(query), at(get("host"))}) {
        HttpResponse<byte[]> response = send(http, request);

        assertThat(response.version()).isEqualTo(version);
        assertThat(response.headers().firstValue("Content-Type")).hasValue(MEDIA_TYPE);
        assertThat(response.headers().firstValue("Cache-Control")).hasValue("max-age=600");
        assertThat(Served.answers(Served.CODEC.decode(response.body())))
            .containsExactly("host.example. 600 A " + HOST);
      }
      assertThat(send(http, at(get("absent"))).headers().firstValue("Cache-Control"))
          .hasValue("max-age=300");
      assertThat(send(http, at("/")).statusCode()).isEqualTo(404);
      assertThat(send(http, at("/dns-query")).statusCode()).isEqualTo(400);
      assertThat(send(http, at("/dns-query?dns=*")).statusCode()).isEqualTo(400);
      assertThat(send(http, post(new byte[0])).statusCode()).isEqualTo(400);
      assertThat(send(http, post(new byte[5])).statusCode()).isEqualTo(400);
      assertThat(send(http, at("/dns-query").DELETE()).statusCode()).isEqualTo(405);
      assertThat(send(http, post(query).setHeader("Content-Type", "")).statusCode()).isEqualTo(415);
      assertThat(send(http, post(new byte[70_000])).statusCode()).isEqualTo(413);
      assertThat(send(http, post(query)).statusCode()).isEqualTo(200);
    }
    awaitRejections("too-large", 1);
    awaitRejections("not-a-query", 7);
  }

  @Test
  void pipelinedResponsesKeepTheirOrder() throws Exception {
    server.ask("host.example A");
    try (Socket socket = connect(HTTPS)) {
      String requests =
          "GET %s HTTP/1.1\r\nHost: a\r\n\r\nGET %s HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n"
              .formatted(get("a.slow"), get("host"));
      socket.getOutputStream().write(requests.getBytes(ISO_8859_1));
      awaitMetric("lookups", 1);
      gate.countDown();

      assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
          .containsSubsequence("200 OK", "slow", "200 OK", "host");
    }
  }

  @Test
  void cancellingStreamsBuysNoMoreLookups() throws Exception {
    try (Socket socket = http2()) {
      for (int stream = 1; stream < 2 * 150; stream += 2) {
        frame(socket, HEADERS, END_HEADERS | END_STREAM, stream, head("GET", get("a.slow")));
        frame(socket, RST_STREAM, 0, stream, new byte[] {0, 0, 0, 8});
      }

      awaitRejections("too-many-streams", 150 - 128);
      awaitMetric("lookups", 128);
      gate.countDown();
      awaitMetric("lookups", 0);
      frame(socket, HEADERS, END_HEADERS | END_STREAM, 301, head("GET", get("host")));
      assertThat(await(socket, DATA)).isEqualTo(301);
    }
  }

  @Test
  void unfinishedBodiesAreBoundedInSizeAndTime() throws Exception {
    try (Socket socket = http2()) {
      for (int stream = 1; stream < 2 * 40; stream += 2) {
        frame(socket, HEADERS, END_HEADERS, stream, head("POST", "/dns-query"));
        frame(socket, DATA, 0, stream, new byte[16_000]);
        frame(socket, PING, 0, 0, new byte[8]); // So that the window is never overrun.
        await(socket, PING);
      }
      awaitRejections("too-many-streams", 40 - 33);
    }
    server.reload(settings.withText(ServerSettings.IDLE_TIMEOUT, "200ms"));
    try (Socket socket = http2()) {
      frame(socket, HEADERS, END_HEADERS, 1, head("POST", "/dns-query"));
      socket.getInputStream().readAllBytes();
    } catch (SocketException | SSLException closedEarly) {
      // On a busy machine the time runs out during the handshake.
    }
    awaitMetric("connections", 0);
  }

  private HttpRequest.Builder at(String target) {
    return HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + server.port(HTTPS) + target));
  }

  private HttpRequest.Builder post(byte[] body) {
    return at("/dns-query")
        .header("Content-Type", MEDIA_TYPE)
        .POST(BodyPublishers.ofByteArray(body));
  }

  private static String get(String host) {
    byte[] query = Served.query(host + ".example A").toWire();
    return "/dns-query?dns=" + Base64.getUrlEncoder().withoutPadding().encodeToString(query);
  }

  private static HttpResponse<byte[]> send(HttpClient http, HttpRequest.Builder request)
      throws Exception {
    return http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
  }

  private Socket http2() throws Exception {
    Socket socket = connect(HTTPS, "h2");
    socket.setTcpNoDelay(true);
    socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(ISO_8859_1));
    frame(socket, SETTINGS, 0, 0, new byte[0]);
    return socket;
  }

  /** Returns a request's head as HPACK literals. */
  private static byte[] head(String method, String path) {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    String[] words = {
      ":method", method, ":scheme", "https", ":path", path, "content-type", MEDIA_TYPE
    };
    for (int i = 0; i < words.length; i++) {
      block.writeBytes(new byte[1 - i % 2]);
      block.write(words[i].length());
      block.writeBytes(words[i].getBytes(ISO_8859_1));
    }
    return block.toByteArray();
  }

  private static void frame(Socket socket, int type, int flags, int stream, byte[] payload)
      throws IOException {
    ByteBuffer frame = ByteBuffer.allocate(9 + payload.length).putInt(payload.length << 8 | type);
    socket.getOutputStream().write(frame.put((byte) flags).putInt(stream).put(payload).array());
  }

  /** Reads up to the next frame of a type, and returns its stream. */
  private static int await(Socket socket, int type) throws IOException {
    DataInputStream in = new DataInputStream(socket.getInputStream());
    while (true) {
      int lengthAndType = in.readInt();
      in.skipNBytes(1);
      int stream = in.readInt();
      in.skipNBytes(lengthAndType >>> 8);
      if ((lengthAndType & 0xff) == type) {
        return stream;
      }
    }
  }
}
