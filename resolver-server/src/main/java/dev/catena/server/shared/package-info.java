/** The cache that replicas share, on Redis or Valkey. docs/shared-cache.md gives its format. */
@NullMarked
package dev.catena.server.shared;

import org.jspecify.annotations.NullMarked;
