"""What holds a catalogue's text: archives, encodings, XML and binary files."""
