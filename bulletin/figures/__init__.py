"""Maps and charts as shapes, and the painters that turn them into pictures."""
