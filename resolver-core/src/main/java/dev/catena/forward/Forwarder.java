package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Workers;
import dev.catena.source.PartialAnswer;
import dev.catena.source.Source;
import dev.catena.transport.stream.Endpoint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.xbill.DNS.Name;

/** The source for one forward zone. A server keeps its health when the plan changes. */
final class Forwarder implements Source {
  private final Name zone;
  private final Supplier<Plan> plans;
  private final Function<Endpoint, Link> links;
  private final TtlPolicy ttls;
  private final Workers workers;
  private final ForwarderResponses responses;
  private List<Endpoint> servers = List.of();
  private Map<Endpoint, Upstream> upstreams = Map.of();
  private int turn;

  Forwarder(
      Name zone,
      Supplier<Plan> plans,
      Function<Endpoint, Link> links,
      TtlPolicy ttls,
      Workers workers,
      boolean validating) {
    this.zone = zone;
    this.plans = plans;
    this.links = links;
    this.ttls = ttls;
    this.responses = new ForwarderResponses(zone, ttls, validating);
    this.workers = workers;
  }

  @Override
  public PartialAnswer ask(
      Question question, Predicate<PartialAnswer> acceptable, LookupContext context)
      throws LookupFailure {
    Plan plan = plans.get();
    return new ForwardedQuestion(question, plan, lineUp(plan), workers, context)
        .run(message -> responses.classify(message, question, acceptable));
  }

  @Override
  public Name zoneOf(Name name) {
    return zone;
  }

  List<UpstreamStatus> status() {
    return upstreamsOf(plans.get()).stream()
        .map(upstream -> upstream.health().status(zone, upstream.toString()))
        .toList();
  }

  private synchronized List<Upstream> lineUp(Plan plan) {
    List<Upstream> order = upstreamsOf(plan);
    if (plan.rotate()) {
      Collections.rotate(order, turn--);
    }
    return order;
  }

  private synchronized List<Upstream> upstreamsOf(Plan plan) {
    if (!plan.servers().equals(servers)) {
      Map<Endpoint, Upstream> renewed = new LinkedHashMap<>();
      for (Endpoint server : plan.servers()) {
        Upstream known = upstreams.get(server);
        renewed.put(
            server,
            known != null
                ? known
                : new Upstream(zone, links.apply(server), new UpstreamHealth(ttls::now)));
      }
      servers = plan.servers();
      upstreams = renewed;
    }
    return new ArrayList<>(upstreams.values());
  }
}
