package dev.catena.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.catena.config.InputException;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineMeters;
import dev.catena.server.listen.BindFailure;
import dev.catena.wire.Addresses;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The HTTP endpoint for metrics, health and cache control. */
public final class Admin implements AutoCloseable {
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final String PROMETHEUS = "text/plain; version=0.0.4; charset=utf-8";
  private static final String JSON = "application/json";

  private record Response(int status, String type, String body) {
    static Response text(int status, String line) {
      return new Response(status, TEXT, line + "\n");
    }
  }

  private final HttpServer http;
  private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private EngineMeters engineMeters;
  private volatile Engine engine;
  private volatile boolean ready;

  /** Starts to serve, or throws an {@link InputException}. */
  public Admin(InetSocketAddress address, Engine engine, MeterBinder serverMeters) {
    this.engine = engine;
    try {
      http = HttpServer.create(address, 0);
    } catch (IOException e) {
      throw BindFailure.of(address, e);
    }
    serverMeters.bindTo(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    engineMeters = new EngineMeters(engine, registry);
    http.setExecutor(threads);
    http.createContext("/", this::handle);
    http.start();
  }

  public InetSocketAddress address() {
    return http.getAddress();
  }

  /** Notes whether the server takes queries. */
  public void setReady(boolean ready) {
    this.ready = ready;
  }

  /** Points the routes and meters at the engine that a reload made. */
  public void follow(Engine next) {
    engine = next;
    engineMeters.close();
    engineMeters = new EngineMeters(next, registry);
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
    registry.close();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Response response;
      try {
        response = respond(exchange);
      } catch (InputException e) {
        response = Response.text(400, String.valueOf(e.getMessage()));
      }
      byte[] body = response.body().getBytes(UTF_8);
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.getResponseHeaders().set("Content-Type", response.type());
      exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
      exchange.getResponseHeaders().set("Cache-Control", "no-store");
      exchange.sendResponseHeaders(response.status(), head ? -1 : body.length);
      if (!head) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  private Response respond(HttpExchange exchange) throws IOException {
    String path = String.valueOf(exchange.getRequestURI().getPath());
    Headers headers = exchange.getRequestHeaders();
    boolean ofCache = path.startsWith("/cache");
    // A scraper on another host may well use our name, and learns nothing about clients.
    if ((ofCache || address().getAddress().isLoopbackAddress()) && !namesUsByAddress(headers)) {
      return Response.text(403, "use an IP address or localhost in the URL");
    }
    if (ofCache && isFromWebPage(headers)) {
      return Response.text(403, "web pages may not use the cache routes");
    }
    String method = path.equals("/cache/flush") ? "POST" : "GET";
    if (!method.equals(exchange.getRequestMethod().replace("HEAD", "GET"))) {
      exchange.getResponseHeaders().set("Allow", method);
      return Response.text(405, "use " + method);
    }
    String query = exchange.getRequestURI().getRawQuery();
    CacheRoutes cache = new CacheRoutes(engine);
    return switch (path) {
      case "/metrics" -> new Response(200, PROMETHEUS, registry.scrape());
      case "/health" -> Response.text(200, "ok");
      case "/ready" -> ready ? Response.text(200, "ready") : Response.text(503, "not ready");
      case "/cache" -> new Response(200, JSON, cache.list(query));
      case "/cache/flush" -> new Response(200, JSON, cache.flush(query));
      default -> Response.text(404, "try /metrics, /health, /ready, /cache or /cache/flush");
    };
  }

  /** A page whose own name was made to point here (DNS rebinding) sends that name as the host. */
  private static boolean namesUsByAddress(Headers headers) {
    String host = headers.getFirst("Host");
    if (host == null) {
      return true; // No browser leaves it out.
    }
    String name = host.replaceFirst(":\\d*$", "").replaceFirst("^\\[(.*)]$", "$1");
    return name.equalsIgnoreCase("localhost") || Addresses.parse(name) != null;
  }

  /** Browsers add these by themselves, and we serve no page that could be their origin. */
  private static boolean isFromWebPage(Headers headers) {
    String site = headers.getFirst("Sec-Fetch-Site");
    return headers.containsKey("Origin")
        || headers.containsKey("Referer")
        || (site != null && !site.equals("none"));
  }
}
