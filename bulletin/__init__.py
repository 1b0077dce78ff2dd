"""The bulletin: its data, charts, pages and mail."""
