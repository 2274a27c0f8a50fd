/** DNSSEC: the chain of trust, signatures, proofs of non-existence and trust anchors. */
@NullMarked
package dev.catena.validate;

import org.jspecify.annotations.NullMarked;
