"""Gathers what readers are shown: bulletins, news, previews and answers."""
