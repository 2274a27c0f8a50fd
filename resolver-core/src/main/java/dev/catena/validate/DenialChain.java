package dev.catena.validate;

import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.lookup.LookupFailure;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/** Verified links of one zone's NSEC or NSEC3 chain. Each method gives null if they fall short. */
sealed interface DenialChain permits NsecChain, Nsec3Chain {
  /** Supplies the links that might match or cover an owner name. */
  @FunctionalInterface
  interface Links {
    List<RecordSet> near(Name owner);
  }

  /** Proves that the question has no answer, not even from a wildcard. */
  @Nullable Proof proveDenial(Question question) throws LookupFailure;

  /** Proves that the name does not exist, and that this ancestor is the closest that does. */
  @Nullable Proof proveClosestEncloser(Name name, Name encloser) throws LookupFailure;
}
