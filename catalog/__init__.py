"""Where events come from: files, feeds and the bundled catalogue."""
