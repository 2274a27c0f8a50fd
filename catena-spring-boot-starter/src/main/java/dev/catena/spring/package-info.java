/** Catena in a Spring Boot application. Nothing here is API: use the properties and the beans. */
@NullMarked
package dev.catena.spring;

import org.jspecify.annotations.NullMarked;
