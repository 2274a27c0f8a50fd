package dev.catena.transport;

/**
 * The flags of an outgoing query: RD, DO and CD.
 *
 * @param validating whether DO, and so EDNS, cannot be done without
 */
public record QueryFlags(
    boolean recursionDesired, boolean dnssecOk, boolean checkingDisabled, boolean validating) {}
