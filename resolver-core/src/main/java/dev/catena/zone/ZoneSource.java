package dev.catena.zone;

import dev.catena.cache.Delegation;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.name.Names;
import dev.catena.source.Classifier;
import dev.catena.source.PartialAnswer;
import dev.catena.source.ResponseKind;
import dev.catena.source.ScrubbedResponse;
import dev.catena.source.Sender;
import dev.catena.source.Source;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Answers from local zones, read just as a server's replies would be. */
public final class ZoneSource implements Source {
  private final LocalZones zones;
  private final TtlPolicy policy;

  public ZoneSource(LocalZones zones, TtlPolicy policy) {
    this.zones = zones;
    this.policy = policy;
  }

  /** Returns the local zone that encloses the question, if any. For DS that is the parent. */
  public @Nullable Name enclosingZone(Question question) {
    Name zone = zones.zoneOf(Names.holder(question.name(), question.type()));
    return zone == null && question.type() == Type.DS ? zones.zoneOf(question.name()) : zone;
  }

  /** Returns the delegation by which a local zone hands the question to the network, if any. */
  public @Nullable Delegation delegationOf(Question question) {
    return respond(question) instanceof ResponseKind.Referral referral
        ? referral.delegation()
        : null;
  }

  /** Returns the servers of a local root zone, or none if there is no such zone. */
  public List<NameServer> rootServers() {
    return zones.zoneOf(Name.root) == null
        ? List.of()
        : new ScrubbedResponse(zones.answer(Name.root, Name.root, Type.NS), Name.root)
            .serversOf(Name.root);
  }

  @Override
  public PartialAnswer ask(
      Question question, Predicate<PartialAnswer> acceptable, LookupContext context)
      throws LookupFailure {
    if (respond(question) instanceof ResponseKind.Answered answered) {
      return answered.answer();
    }
    throw LookupFailure.general(
        Reason.SERVER_FAILURE, "no local zone holds " + Names.text(question.name()));
  }

  @Override
  public Name zoneOf(Name name) {
    return Objects.requireNonNullElse(zones.zoneOf(name), Name.root);
  }

  private @Nullable ResponseKind respond(Question question) {
    Name zone = enclosingZone(question);
    if (zone == null) {
      return null;
    }
    ScrubbedResponse reply =
        new ScrubbedResponse(zones.answer(zone, question.name(), question.type()), zone);
    return Classifier.classify(reply, question, Sender.LOCAL_ZONE, policy);
  }
}
