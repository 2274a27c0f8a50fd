package dev.catena.block;

import dev.catena.cache.Alias;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.Verdict;
import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.config.Settings;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Escapes;
import dev.catena.policy.OwnFacts;
import dev.catena.resolve.Answer;
import dev.catena.stage.ClientAnswer;
import dev.catena.stage.ClientQuery;
import dev.catena.stage.FeatureMeter;
import dev.catena.stage.Stage;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.ExtendedErrorCodeOption;

/** Denies that the names on block lists exist, and asks no server about them. */
public final class Blocking implements Stage {
  private final Lists lists;
  private final OwnFacts facts;
  private final LongAdder blocked;

  /**
   * Loads the lists, or throws an {@link InputException}.
   *
   * @param previous the stage before a reload, whose counts and fetched lists carry on
   */
  public Blocking(Settings settings, OwnFacts facts, Notices notices, @Nullable Blocking previous) {
    this.facts = facts;
    lists =
        new Lists(
            settings, facts.ttls().ticker(), notices, previous == null ? null : previous.lists);
    blocked = previous == null ? new LongAdder() : previous.blocked;
  }

  /** Returns whether the settings name any list. */
  public static boolean isOn(Settings settings) {
    return !settings.all(Lists.BLOCK_LIST).isEmpty() || !settings.all(Lists.ALLOW_LIST).isEmpty();
  }

  /** Fetches a list that is due, and returns whether other names may be blocked now. */
  public boolean refresh() {
    return lists.refresh();
  }

  @Override
  public ClientAnswer answer(ClientQuery query, LookupContext context, Next next)
      throws LookupFailure {
    ClientAnswer answer = next.answer(query, context);
    Answer basis = answer.basis();
    query.count(
        blocked, basis.isNameError() && basis.outcome().verdict() instanceof Verdict.ByPolicy);
    return answer;
  }

  /** A name that is allowed is allowed to work, wherever its aliases lead. */
  @Override
  public @Nullable Fact override(Question question, List<Alias> path) {
    NameSet.Key name = new NameSet.Key(question.name());
    for (Lists.Entry list : lists.blocking) {
      if (list.rules().get().listed().covers(name)) {
        boolean allowed =
            isAllowed(name)
                || path.stream().anyMatch(alias -> isAllowed(new NameSet.Key(alias.from())));
        return allowed ? null : denial(question, list.name());
      }
    }
    return null;
  }

  @Override
  public List<FeatureMeter> meters() {
    return List.of(
        FeatureMeter.counter("catena.blocked.queries", "Queries for blocked names", blocked),
        FeatureMeter.gauge(
            "catena.block.list.rules", "Rules in block lists", () -> size(lists.blocking)),
        FeatureMeter.gauge(
            "catena.allow.list.rules", "Rules in allow lists", () -> size(lists.allowing)),
        FeatureMeter.counter(
            "catena.block.list.failures", "Fetches that failed", lists.failedFetches));
  }

  private boolean isAllowed(NameSet.Key name) {
    return lists.blocking.stream().anyMatch(list -> list.rules().get().exceptions().covers(name))
        || lists.allowing.stream()
            .map(list -> list.rules().get())
            .anyMatch(rules -> rules.listed().covers(name) || rules.exceptions().covers(name));
  }

  /** It is never reused, so each is counted, and none takes room among the encoded replies. */
  private Fact denial(Question question, String list) {
    return facts
        .because(ExtendedErrorCodeOption.BLOCKED, "blocked by the list " + Escapes.quote(list))
        .denial(question, true, facts.ttls().provisional(OwnFacts.DENIAL_TTL));
  }

  private static long size(List<Lists.Entry> lists) {
    return lists.stream().mapToLong(list -> list.rules().get().size()).sum();
  }
}
