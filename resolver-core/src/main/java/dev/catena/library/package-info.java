/** What runs the library's calls: their threads and pace, finished results, and the views. */
@NullMarked
package dev.catena.library;

import org.jspecify.annotations.NullMarked;
