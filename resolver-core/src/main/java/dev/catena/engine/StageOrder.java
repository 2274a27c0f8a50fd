package dev.catena.engine;

import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.Verdict;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.policy.AaaaFilter;
import dev.catena.policy.Dns64;
import dev.catena.policy.LocalNames;
import dev.catena.policy.Nat64Prefix;
import dev.catena.policy.OwnFacts;
import dev.catena.policy.RebindingGuard;
import dev.catena.resolve.Router;
import dev.catena.stage.Resolution;
import dev.catena.stage.Stage;
import dev.catena.stage.Synthesis;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/**
 * The one list of the stages. A query goes down it, and its answer comes back up. A feature that is
 * off has no stage.
 */
public record StageOrder(
    OwnFacts facts,
    Router router,
    Router.Overrides overrides,
    Synthesis synthesis,
    Resolution resolution) {

  /**
   * Returns the stages that the settings call for, or throws an {@link InputException}.
   *
   * @param hostsFile a stage that only a server has, as is {@code blocking}
   */
  public List<Stage> of(Settings settings, @Nullable Stage hostsFile, @Nullable Stage blocking) {
    List<Record> records = settings.all(LocalNames.LOCAL_RECORD);
    boolean filterAaaa = settings.get(AaaaFilter.FILTER_AAAA);
    Nat64Prefix nat64 = settings.find(Dns64.DNS64).orElse(null);
    List<Name> privateZones = settings.all(RebindingGuard.PRIVATE_ZONE);
    if (filterAaaa && nat64 != null) {
      throw new InputException("filter-aaaa would remove the addresses that dns64 makes");
    }

    List<Stage> stages = new ArrayList<>();
    if (!records.isEmpty()) {
      stages.add(LocalNames.of(records, facts));
    }
    if (hostsFile != null) {
      stages.add(hostsFile);
    }
    if (blocking != null) {
      stages.add(blocking);
    }
    if (filterAaaa) {
      stages.add(new AaaaFilter(facts));
    }
    if (nat64 != null) {
      stages.add(new Dns64(nat64, facts));
    }
    if (settings.get(RebindingGuard.BLOCK_PRIVATE_ANSWERS)) {
      stages.add(new RebindingGuard(privateZones, this::isOwn, nat64, facts));
    }
    stages.add(synthesis);
    stages.add(resolution);
    return List.copyOf(stages);
  }

  /** A name that is blocked has an override too, but that one comes with a reason. */
  private boolean isOwn(Question question) {
    Fact override = overrides.find(question, List.of());
    return (override != null && !(override.verdict() instanceof Verdict.ByPolicy))
        || router.isInOwnZone(question);
  }
}
