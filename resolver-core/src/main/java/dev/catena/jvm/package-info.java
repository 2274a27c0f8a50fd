/** How the facade and the provider above it find each other through the JDK. */
@NullMarked
package dev.catena.jvm;

import org.jspecify.annotations.NullMarked;
