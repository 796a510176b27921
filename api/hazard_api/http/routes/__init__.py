"""Each module here offers a `router`, with its own prefix, and the app includes them all."""
