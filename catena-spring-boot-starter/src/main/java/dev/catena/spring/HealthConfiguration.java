package dev.catena.spring;

import dev.catena.Catena;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The health indicator named {@code catena}, for each of the two packages that Boot has had. */
final class HealthConfiguration {
  private static final String BEAN = "catenaHealthIndicator";
  private static final String ENABLED =
      "${management.health.catena.enabled:${management.health.defaults.enabled:true}}";

  private HealthConfiguration() {}

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(org.springframework.boot.actuate.health.HealthIndicator.class)
  @ConditionalOnExpression(ENABLED)
  static final class OnBoot3 {
    @Bean(BEAN)
    @ConditionalOnMissingBean(name = BEAN)
    org.springframework.boot.actuate.health.HealthIndicator indicator(
        Catena catena, Installation installation) {
      DnsHealth health = new DnsHealth(catena, installation);
      return () -> {
        DnsHealth.Report report = health.check();
        return org.springframework.boot.actuate.health.Health.status(report.status())
            .withDetails(report.details())
            .build();
      };
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(HealthIndicator.class)
  @ConditionalOnExpression(ENABLED)
  static final class OnBoot4 {
    @Bean(BEAN)
    @ConditionalOnMissingBean(name = BEAN)
    HealthIndicator indicator(Catena catena, Installation installation) {
      DnsHealth health = new DnsHealth(catena, installation);
      return () -> {
        DnsHealth.Report report = health.check();
        return Health.status(report.status()).withDetails(report.details()).build();
      };
    }
  }
}
