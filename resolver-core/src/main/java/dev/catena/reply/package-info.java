/** What a recursive server answers to a question, made from an engine's results. */
@NullMarked
package dev.catena.reply;

import org.jspecify.annotations.NullMarked;
