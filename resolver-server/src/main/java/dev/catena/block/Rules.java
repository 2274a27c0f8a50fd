package dev.catena.block;

/**
 * What one list says.
 *
 * @param exceptions the names that it allows in so many words: by {@code @@} or rpz-passthru
 */
record Rules(NameSet listed, NameSet exceptions) {
  static final Rules NONE = new Rules(new NameSet.Builder().build(), new NameSet.Builder().build());

  int size() {
    return listed.size() + exceptions.size();
  }
}
