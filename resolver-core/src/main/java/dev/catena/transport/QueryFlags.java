package dev.catena.transport;

/** The flags of an outgoing query: RD, DO and CD. */
public record QueryFlags(boolean recursionDesired, boolean dnssecOk, boolean checkingDisabled) {}
