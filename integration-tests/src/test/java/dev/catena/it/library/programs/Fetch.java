package dev.catena.it.library.programs;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** Prints a page, and again when it changes. It gives up sooner than the JDK's cache would. */
public final class Fetch {
  private Fetch() {}

  public static void main(String[] args) throws Exception {
    HttpRequest request = HttpRequest.newBuilder(URI.create(args[0])).build();
    try (HttpClient client = HttpClient.newHttpClient()) {
      String first = client.send(request, HttpResponse.BodyHandlers.ofString()).body();
      long start = System.nanoTime();
      String latest = first;
      while (latest.equals(first) && System.nanoTime() - start < 20_000_000_000L) {
        Thread.sleep(100);
        latest = client.send(request, HttpResponse.BodyHandlers.ofString()).body();
      }
      System.out.println(first + " " + latest);
    }
  }
}
