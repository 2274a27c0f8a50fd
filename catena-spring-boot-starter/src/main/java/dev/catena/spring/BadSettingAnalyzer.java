package dev.catena.spring;

import dev.catena.spring.CatenaProperties.BadSetting;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Reports a bad setting in Spring Boot's way, in place of a stack trace. */
final class BadSettingAnalyzer extends AbstractFailureAnalyzer<BadSetting> {
  @Override
  protected FailureAnalysis analyze(Throwable failure, BadSetting cause) {
    return new FailureAnalysis(
        cause.getMessage(), "Correct the property, or set catena.enabled=false.", cause);
  }
}
