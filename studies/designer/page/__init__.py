"""The page, in NiceGUI. Each part shows the session when told that it has changed."""
