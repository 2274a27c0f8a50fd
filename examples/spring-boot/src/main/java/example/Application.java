package example;

import dev.catena.Catena;
import java.net.InetAddress;
import java.net.URI;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;

/** Fetches the URLs on its command line in each of Spring's ways, and then serves the actuator. */
@SpringBootApplication(proxyBeanMethods = false)
public class Application {
  public static void main(String[] args) {
    SpringApplication.run(Application.class, args);
  }

  @Bean
  ApplicationRunner fetch(
      Catena catena, ObjectProvider<RestClient.Builder> blocking, WebClient.Builder web) {
    // Spring Boot 3.5 has no such builder in a reactive application.
    RestClient.Builder rest = blocking.getIfAvailable(RestClient::builder);
    return arguments -> {
      for (String url : arguments.getNonOptionArgs()) {
        String host = URI.create(url).getHost();
        System.out.println("Catena: " + catena.addresses(host));
        System.out.println(
            "RestClient: " + rest.build().get().uri(url).retrieve().body(String.class));
        System.out.println("WebClient: " + page(web.build(), url));
        System.out.println("WebClient.create: " + page(WebClient.create(), url));
        System.out.println("InetAddress: " + InetAddress.getByName(host));
      }
    };
  }

  private static String page(WebClient client, String url) {
    return client.get().uri(url).retrieve().bodyToMono(String.class).block();
  }
}
