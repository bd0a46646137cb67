"""Results as sections of text, tables and pictures, and the files that they are written to."""
