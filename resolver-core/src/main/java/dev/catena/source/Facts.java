package dev.catena.source;

import dev.catena.cache.Delegation;
import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.Lifetime;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Trust;
import dev.catena.cache.TtlPolicy;
import dev.catena.cache.Verdict;
import dev.catena.name.Names;
import dev.catena.wire.A6;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Type;

/**
 * Forms RRsets, denials and delegations from a scrubbed response, each with its rank and lifetime.
 */
final class Facts {
  private static final int MOST_PREFIX_SETS = 32;

  /** A denial needs at most three NSEC3 sets, and a chain of wildcards a few more. */
  private static final int MOST_PROOF_RECORDS = 32;

  /** A denial with no SOA is held about as long as a failure is, so that a burst is asked once. */
  private static final long BARE_DENIAL_TTL = 5;

  private final ScrubbedResponse response;
  private final Sender sender;
  private final TtlPolicy policy;
  private final Trust answerTrust;

  Facts(ScrubbedResponse response, Sender sender, TtlPolicy policy) {
    // A resolver's AA flag tells only where it found the data this time.
    this(
        response,
        sender,
        policy,
        response.isAuthoritative() && sender != Sender.RESOLVER
            ? Trust.AUTHORITATIVE
            : Trust.ANSWER);
  }

  private Facts(ScrubbedResponse response, Sender sender, TtlPolicy policy, Trust answerTrust) {
    this.response = response;
    this.sender = sender;
    this.policy = policy;
    this.answerTrust = answerTrust;
  }

  /** RFC 2181, section 5.4.1: what follows a CNAME ranks below an authoritative answer. */
  Facts afterAlias() {
    return new Facts(response, sender, policy, Trust.ANSWER);
  }

  @Nullable RecordSet answer(Name name, int type) {
    return set(response.answer(), name, type, answerTrust);
  }

  /** Returns the DNAME that a server walking down to the name would meet first. */
  @Nullable RecordSet dnameAbove(Name name) {
    Name owner = null;
    for (Record record : response.answer()) {
      if (record.getType() == Type.DNAME
          && Names.isBelow(owner == null ? name : owner, record.getName())) {
        owner = record.getName();
      }
    }
    return owner == null ? null : answer(owner, Type.DNAME);
  }

  /** Returns the SOA of a zone that could hold the name. */
  @Nullable SOARecord soaFor(Name name) {
    for (Record record : response.authority()) {
      if (record instanceof SOARecord soa && Names.isAtOrBelow(name, soa.getName())) {
        return soa;
      }
    }
    return null;
  }

  /** RFC 2308, section 5: the TTL comes from the SOA. */
  Denial denial(Question question) {
    SOARecord soa = soaFor(question.name());
    List<Record> authority = new ArrayList<>(2);
    long ttl = BARE_DENIAL_TTL;
    if (soa != null) {
      authority.add(soa);
      authority.addAll(signatures(response.authority(), soa.getName(), Type.SOA));
    }
    authority.addAll(proofs());
    if (soa != null) {
      ttl = Math.min(ScrubbedResponse.leastTtl(authority), soa.getMinimum());
    }
    return new Denial(
        question,
        response.rcode() == Rcode.NXDOMAIN,
        List.copyOf(authority),
        answerTrust,
        sender == Sender.LOCAL_ZONE
            ? policy.local(ttl)
            : policy.denied(soa == null ? ttl : policy.raise(ttl, List.of(authority))),
        Verdict.UNCHECKED);
  }

  Delegation delegation(Name cut) {
    List<NameServer> servers = response.serversOf(cut);
    List<Name> names = new ArrayList<>();
    for (NameServer server : servers) {
      names.add(server.name());
    }
    List<RecordSet> a6Glue = chainsFrom(names, Type.A6, Trust.GLUE);
    Lifetime lifetime = lifetime(response.ttlOfServers(cut));
    for (RecordSet set : a6Glue) {
      lifetime = lifetime.and(set.lifetime());
    }
    return new Delegation(cut, servers, List.of(), a6Glue, lifetime);
  }

  /** RFC 4035, section 3.1.4: a signed referral saves the validator asking for the DS set. */
  @Nullable Fact signersOf(Name cut) {
    RecordSet signers = set(response.authority(), cut, Type.DS, Trust.ADDITIONAL);
    List<Record> proofs = proofs();
    if (signers != null || proofs.isEmpty()) {
      return signers;
    }
    return new Denial(
        new Question(cut, Type.DS),
        false,
        proofs,
        Trust.ADDITIONAL,
        policy.denied(ScrubbedResponse.leastTtl(proofs)),
        Verdict.UNCHECKED);
  }

  /** Returns the additional sets that the chains of an A6 or chained AAAA answer lead to. */
  List<RecordSet> prefixes(RecordSet data) {
    boolean chains = data.type() == Type.A6 || data.type() == Type.AAAA;
    if (!chains || response.additional().isEmpty()) {
      return List.of();
    }
    List<RecordSet> sets = chainsFrom(prefixNames(data), data.type(), Trust.ADDITIONAL);
    return sets.stream().filter(set -> !isDelegated(set.name())).toList();
  }

  /** Records below a cut that the reply itself shows are glue, however they are presented. */
  boolean isDelegated(Name name) {
    for (List<Record> section : List.of(response.authority(), response.additional())) {
      for (Record record : section) {
        if (sender != Sender.RESOLVER
            && record.getType() == Type.NS
            && Names.isBelow(record.getName(), response.zone())
            && Names.isAtOrBelow(name, record.getName())) {
          return true;
        }
      }
    }
    return false;
  }

  private List<RecordSet> chainsFrom(List<Name> starts, int type, Trust trust) {
    List<RecordSet> sets = new ArrayList<>();
    Set<Name> seen = new HashSet<>();
    Deque<Name> open = new ArrayDeque<>(starts);
    while (!open.isEmpty() && seen.size() < MOST_PREFIX_SETS) {
      Name name = open.remove();
      RecordSet set = seen.add(name) ? set(response.additional(), name, type, trust) : null;
      if (set != null) {
        sets.add(set);
        open.addAll(prefixNames(set));
      }
    }
    return List.copyOf(sets);
  }

  private static List<Name> prefixNames(RecordSet set) {
    List<Name> names = new ArrayList<>();
    for (Record record : set.records()) {
      Name prefix = A6.of(record).prefixName();
      if (prefix != null) {
        names.add(prefix);
      }
    }
    return names;
  }

  private @Nullable RecordSet set(List<Record> section, Name name, int type, Trust trust) {
    List<Record> records = ScrubbedResponse.select(section, name, type);
    if (records.isEmpty()) {
      return null;
    }
    if (type == Type.CNAME || type == Type.DNAME) {
      records = List.of(records.getFirst()); // RFC 2181, section 10.1: there can be only one.
    }
    List<RRSIGRecord> signatures = signatures(section, name, type);
    boolean signed = !signatures.isEmpty() || type == Type.ANY;
    List<Record> proofs = signed && mayBeWildcard(name, signatures) ? proofs() : List.of();
    long ttl = ScrubbedResponse.leastTtl(records);
    return new RecordSet(
        new Question(records.getFirst().getName(), type), // So that the cache holds the name once.
        records,
        signatures,
        proofs,
        trust,
        lifetime(
            sender == Sender.LOCAL_ZONE
                ? ttl
                : policy.raise(ttl, List.of(records, signatures, proofs))),
        Verdict.UNCHECKED);
  }

  /** RFC 4035, section 5.3.4: a wildcard's signature counts fewer labels than the name has. */
  private static boolean mayBeWildcard(Name name, List<RRSIGRecord> signatures) {
    return signatures.isEmpty()
        || signatures.stream().anyMatch(signature -> signature.getLabels() < Names.depth(name));
  }

  private static List<RRSIGRecord> signatures(List<Record> section, Name name, int type) {
    List<RRSIGRecord> signatures = new ArrayList<>(0);
    for (Record record : section) {
      if (record instanceof RRSIGRecord signature
          && signature.getTypeCovered() == type
          && signature.getName().equals(name)) {
        signatures.add(signature);
      }
    }
    return List.copyOf(signatures);
  }

  /** Returns the NSEC and NSEC3 records of the authority section, with their signatures. */
  private List<Record> proofs() {
    List<Record> proofs = new ArrayList<>(0);
    for (Record record : response.authority()) {
      int type = record.getRRsetType();
      if ((type == Type.NSEC || type == Type.NSEC3) && proofs.size() < MOST_PROOF_RECORDS) {
        proofs.add(record);
      }
    }
    return List.copyOf(proofs);
  }

  private Lifetime lifetime(long ttl) {
    return sender == Sender.LOCAL_ZONE ? policy.local(ttl) : policy.fetched(ttl);
  }
}
