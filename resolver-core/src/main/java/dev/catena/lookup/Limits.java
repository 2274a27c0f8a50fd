package dev.catena.lookup;

import java.time.Duration;

/** The bounds on one lookup with all its sub-lookups. */
public record Limits(
    Duration timeout,
    int queries,
    int aliases,
    int chainDepth,
    int addresses,
    int failedServers,
    int signatureChecks) {}
