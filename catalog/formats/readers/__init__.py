"""One reader for each format. Each gives a file's rows as they are written."""
