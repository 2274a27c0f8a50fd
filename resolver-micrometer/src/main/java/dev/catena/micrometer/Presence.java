package dev.catena.micrometer;

import java.util.EventListener;

/** The service that brings this module in. Nothing calls it. */
public final class Presence implements EventListener {}
