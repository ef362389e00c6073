"""The demo, and the pictures of the docs."""
